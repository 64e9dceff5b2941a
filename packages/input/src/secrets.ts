// Issues end up in logs and on screens, so they never quote a value that may be a secret.
import type { Steps } from "./problem.ts";
import type { Schema, Shapes } from "./shapes.ts";

/** These count anywhere in a name, as in `newpassword`. */
const SECRET_PART =
  /passw(or)?d|passphrase|passcode|secret|credential|authori[sz]ation|cookie|session|sessid|signature|token(?!s)|(api|access|private|auth)_?key|card_?n(um|o)|credit_?card/;
/** These count only as whole words: `pin` is one, `shipping` is not. */
const SECRET_WORD = /(^|_)(pass|pw|pwd|pin|t?otp|cvv|cvc|ssn|jwt|auth|bearer|sid|csrf|xsrf|key)\d*(_|$)/;

/** Whether a field's or a header's name suggests a secret. */
export function isSecretName(name: string): boolean {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "_");
  return SECRET_PART.test(words) || SECRET_WORD.test(words);
}

/** Whether the value at a place is a secret or lies within one, by a name or by any schema that might apply. */
export function isSecretAt(root: Schema, steps: Steps, shapes: Shapes): boolean {
  let schemas = withBranches([root], shapes);
  for (const step of steps) {
    if (schemas.some(marksSecret) || (typeof step === "string" && isSecretName(step))) return true;
    schemas = withBranches(
      schemas.flatMap((each) => shapes.forMember(each, step)),
      shapes,
    );
  }
  return schemas.some(marksSecret);
}

function marksSecret({ format, writeOnly }: Schema): boolean {
  return format === "password" || writeOnly === true;
}

/** The schemas with their parts, alternatives and conditional branches. */
function withBranches(schemas: readonly Schema[], shapes: Shapes): Schema[] {
  const found = new Set(schemas);
  for (const each of found) {
    const conditional = [each.then, each.else, ...Object.values(each.dependentSchemas ?? {})];
    for (const branch of [...shapes.flatten(each, true), ...conditional]) {
      if (typeof branch === "object" && branch !== null) found.add(branch as Schema);
    }
  }
  return [...found];
}
