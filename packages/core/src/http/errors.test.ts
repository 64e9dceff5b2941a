import * as fc from "fast-check";
import { expect, test } from "vitest";
import { issuePath, issueSteps } from "./errors.ts";

test("an issue's path gives back its steps", async () => {
  const name = fc.string({ unit: fc.constantFrom(...'a0.[]"\\ \né'), maxLength: 4 });
  const property = fc.property(fc.array(fc.oneof(name, fc.nat(20))), (steps) => {
    expect(issueSteps(issuePath(steps))).toEqual(steps);
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
