// The kit and `--contract` read and judge input with the same code. This holds them to it from the outside.
import { Type } from "@sinclair/typebox";
import { json } from "@wirebin/core";
import { endpoint } from "@wirebin/kit";
import { testApp } from "@wirebin/kit/fixtures";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { serveContract } from "./fixtures.ts";

const some = (options) =>
  fc
    .record(
      Object.fromEntries(Object.entries(options).map(([name, values]) => [name, fc.constantFrom(...values)])),
      { requiredKeys: [] },
    )
    .map((each) => ({ ...each }));
const numeric = some({
  minimum: [0, 0.1],
  exclusiveMaximum: [20, 2 ** 53],
  multipleOf: [0.01, 2],
  format: ["int32"],
});
const names = fc.constantFrom("a", "b", "c");

const { schema: schemas } = fc.letrec((tie) => {
  const inner = tie("schema");
  const object = fc
    .tuple(
      fc.dictionary(names, fc.tuple(inner, fc.boolean()), { maxKeys: 3, noNullPrototype: true }),
      some({ additionalProperties: [false], minProperties: [1] }),
    )
    .map(([members, options]) => {
      const entries = Object.entries(members).map(([name, [each, isOptional]]) => [
        name,
        isOptional ? Type.Optional(each) : each,
      ]);
      return Type.Object(Object.fromEntries(entries), options);
    });
  return {
    schema: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        numeric.map(Type.Number),
        numeric.map(Type.Integer),
        some({
          minLength: [1],
          maxLength: [2],
          pattern: ["^\\p{L}+$", "^.$"],
          format: ["email", "uri", "isbn"],
        }).map(Type.String),
        fc.constantFrom(Type.Boolean(), Type.Null(), Type.Unknown(), Type.Literal("a"), Type.Literal(2)),
      ),
      object,
      fc.tuple(inner, some({ maxItems: [2], uniqueItems: [true] })).map((args) => Type.Array(...args)),
      fc.tuple(inner, inner).map((pair) => Type.Union(pair)),
      fc.tuple(inner, inner).map((pair) => Type.Tuple(pair)),
      fc.tuple(object, object).map((pair) => Type.Intersect(pair)),
      inner.map((each) => Type.Record(Type.String(), each)),
      inner.map(Type.Not),
    ),
  };
});

// As text, since some of these numbers have more digits than a double.
const { text: texts } = fc.letrec((tie) => ({
  text: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(
      ...'2 2.0 19.99 -1 9007199254740991.5 null true "" "a" "2" "é" "😀" "😀😀" "a@b.example" "a:b"'.split(
        " ",
      ),
    ),
    fc.array(tie("text"), { maxLength: 3 }).map((items) => `[${items}]`),
    fc
      .dictionary(names, tie("text"))
      .map((members) => `{${Object.entries(members).map(([name, text]) => `"${name}":${text}`)}}`),
  ),
}));

const typed = (type, body) => ({ headers: { "content-type": type }, body });
const part = (text, type) =>
  typed(
    "multipart/form-data; boundary=b",
    `--b\r\nContent-Disposition: form-data; name="a"\r\n${type ? `Content-Type: ${type}\r\n` : ""}\r\n${text}\r\n--b--\r\n`,
  );
const SENDERS = [
  (text) => typed("application/json", `{"a":${text}}`),
  (text) =>
    typed("application/x-www-form-urlencoded", `a=${encodeURIComponent(text.replace(/["[\]]/g, ""))}`),
  (text) =>
    typed("application/x-www-form-urlencoded", `a[0]=${encodeURIComponent(text.replaceAll('"', ""))}`),
  (text) => part(text, "application/json"),
  (text) => part(text),
];

test("the kit and a contract give the same verdict and the same value", async () => {
  const counts = { passed: 0, failed: 0 };
  const property = fc.asyncProperty(
    schemas,
    fc.array(texts, { minLength: 4, maxLength: 4 }),
    async (a, sent) => {
      const body = Type.Object({ a });
      const own = endpoint({
        method: "POST",
        path: "/a",
        input: { body },
        validation: { formats: ["json", "form"], status: 422 },
        handle: ({ body }) => json({ checked: { body } }),
      });
      const kit = testApp([{ name: "m", endpoints: [own] }]);
      const { app: contract } = await serveContract(body);
      for (const request of sent.flatMap((text) => SENDERS.map((sender) => sender(text)))) {
        const outcome = ({ status, json }) => ({
          isValid: status === 200,
          isBroken: status >= 500,
          body: json.checked?.body,
        });
        const expected = outcome(await contract.request("/check", request));
        expect(outcome(await kit.request("/a", request)), request.body).toEqual({
          ...expected,
          isBroken: false,
        });
        counts[expected.isValid ? "passed" : "failed"]++;
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
  expect(Math.min(counts.passed, counts.failed)).toBeGreaterThan(400);
}, 60_000);
