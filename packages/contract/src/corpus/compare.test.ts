import { expect, test } from "vitest";
import { Comparer } from "./compare.ts";
import { Oracle } from "./oracle/oracle.ts";
import { Routes } from "./send/routes.ts";
import { contractWith, ref, takingJson } from "./testing.ts";

const { documents, operations } = contractWith(
  {
    "/pets": {
      post: takingJson({ oneOf: [ref("Cat"), ref("Dog")], discriminator: { propertyName: "kind" } }),
    },
    "/a/{id}": { put: takingJson({ type: "string" }) },
    "/a/{name}#other": { put: { operationId: "twin", ...takingJson({ type: "integer" }) } },
  },
  { Cat: { required: ["lives"] }, Dog: { required: ["tricks"] } },
);
const [pets, shared] = operations;
const comparer = new Comparer(documents, new Routes(operations));
const accepted = { status: 200, issues: [] };
const refused = (place, path = "") => ({ status: 422, issues: [{ in: place, path }] });

function outcome(operation, value, reply, origin = "generated") {
  const [media] = operation.content;
  const body = { media, origin, value, verdict: new Oracle(documents).judge(media.schema, value) };
  const { kind, label } = comparer.compare({ operation, arguments: [], body }, reply);
  return `${kind}: ${label}`;
}

test.each([
  [{ lives: 9 }, accepted, "agreed: both accept the body"],
  [{ lives: 9 }, refused("query"), "agreed: both accept the body"],
  [{}, refused("body"), "agreed: both refuse the body"],
  [{ lives: 9 }, refused("body"), "fault: a body that Ajv accepts is refused"],
  [{ kind: "Cat" }, accepted, "fault: a body that Ajv refuses is accepted"],
  [{ kind: "Dog", lives: 9 }, refused("body"), "difference: discriminator"],
  [{ kind: "Dog", lives: 9, tricks: 1 }, accepted, "difference: discriminator"],
  [{}, { status: 415, issues: [] }, "fault: status 415"],
  [{}, { status: 0, issues: [] }, "fault: no reply"],
  [{ lives: 2 ** 63 }, { status: 500, issues: [] }, "fault: status 500"],
])("%j, answered with %j, is %s", (value, reply, expected) => {
  expect(outcome(pets, value, reply)).toBe(expected);
});

test("no difference excuses the refusal of an example", () => {
  expect(outcome(pets, { kind: "Dog", lives: 9 }, refused("body"), "example")).toBe(
    "fault: an example that Ajv accepts is refused",
  );
});

test("another operation of the route excuses only what it is said to accept, and does", () => {
  expect(outcome(shared, 1, { ...accepted, operation: "twin" })).toBe("difference: shared route");
  expect(outcome(shared, 1, { ...accepted, operation: shared.id })).toMatch(/^fault/);
  expect(outcome(shared, true, { ...accepted, operation: "twin" })).toMatch(/^fault/);
});

test.each([
  ["example", refused("query", "ids[0]"), "fault"],
  ["generated", refused("query", "ids"), "fault"],
  ["filler", refused("query", "ids"), "not judged"],
  ["filler", refused("header", "unknown"), "fault"],
  ["example", refused("body"), "agreed"],
])("a parameter's %s value, answered with %j: %s", (origin, reply, kind) => {
  const probe = { operation: pets, arguments: [{ parameter: { in: "query", name: "ids" }, origin }] };
  expect(comparer.compare(probe, reply).kind).toBe(kind);
});
