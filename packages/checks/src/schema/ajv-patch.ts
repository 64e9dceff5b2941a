// At each failing `$ref`, the code that Ajv generates copies its whole list of errors, which takes
// quadratic time in a long array. It has no option for this, so we rewrite that code to append instead.
// On Node 26, an array of 10,000 failing items takes 12 ms of CPU with the patch and 118 ms without.
// One of 50,000, a body of 100 kB, takes 49 ms with it, and without it was stopped after half a minute.
import type { Ajv2020 } from "ajv/dist/2020.js";

const COPYING = /vErrors\.concat\(([^()]+)\)/g;
const APPENDING = "vErrors.push(each)), vErrors)";

/** For Ajv's `code.process` option. */
export function appendErrors(code: string): string {
  return code.replace(COPYING, `($1.forEach((each) => ${APPENDING}`);
}

/** Throws if `appendErrors` no longer finds what it replaces, as may happen with a new version of Ajv. */
export function assertPatched(ajv: Ajv2020): void {
  const probe = { items: { $ref: "#" } };
  const code = String(ajv.compile(probe));
  ajv.removeSchema(probe);
  if (!code.includes(APPENDING) || code.includes(".concat(")) {
    throw new Error("Ajv's generated code no longer matches the patch in ajv-patch.ts");
  }
}
