import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { appendErrors, assertPatched } from "./ajv-patch.ts";

test("tells code that the patch has changed from code that it has missed", () => {
  const ajv = (process) => new Ajv2020({ allErrors: true, strict: false, code: { process } });
  expect(() => assertPatched(ajv(appendErrors))).not.toThrow();
  expect(() => assertPatched(ajv((code) => code))).toThrow("no longer matches");
});
