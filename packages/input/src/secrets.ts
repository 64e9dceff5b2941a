// Issues end up in logs and on screens, so they never quote a value that may be a secret.
import type { Steps } from "@wirebin/core";
import type { Schema } from "./schema/schema.ts";
import type { Shapes } from "./schema/shapes.ts";

/** These count anywhere in a name, as in `newpassword`. */
const SECRET_PART =
  /passw(or)?d|passphrase|passcode|secret|credential|authori[sz]ation|cookie|session|sessid|signature|token(?!s)|(api|access|private|auth)_?key|card_?n(um|o)|credit_?card/;
/** These count only as whole words: `pin` is one, `shipping` is not. */
const SECRET_WORD = /(^|_)(pass|pw|pwd|pin|t?otp|cvv|cvc|ssn|jwt|auth|bearer|sid|csrf|xsrf|key)\d*(_|$)/;
/** A longer name counts as a secret's, unread: it may be asked about for each of a hundred issues. */
const MAX_NAME_LENGTH = 1000;

/** Whether a field's or a header's name suggests a secret. */
export function isSecretName(name: string): boolean {
  if (name.length > MAX_NAME_LENGTH) return true;
  const words = name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "_");
  return SECRET_PART.test(words) || SECRET_WORD.test(words);
}

/** Whether the value at a place is a secret or lies within one, by a name or by any schema that might apply. */
export function isSecretAt(root: Schema, steps: Steps, shapes: Shapes): boolean {
  let schemas = shapes.withBranches([root]);
  for (const step of steps) {
    if (schemas.some(marksSecret) || (typeof step === "string" && isSecretName(step))) return true;
    schemas = shapes.withBranches(shapes.forMemberOfAny(schemas, step));
  }
  return schemas.some(marksSecret);
}

function marksSecret({ format, writeOnly }: Schema): boolean {
  return format === "password" || writeOnly === true;
}
