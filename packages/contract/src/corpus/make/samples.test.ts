import { expect, test } from "vitest";
import { Oracle } from "../oracle/oracle.ts";
import { contractWith, ref, takingJson } from "../testing.ts";
import { Random } from "./random.ts";
import { samplesOf } from "./samples.ts";

const blocks = Array.from({ length: 20 }, (_item, index) => ({
  required: ["kind"],
  properties: { kind: { const: `kind ${index}` } },
}));
const schemas = {
  Page: {
    type: "object",
    required: ["code", "price"],
    example: { code: "AB-1", price: 2 },
    properties: {
      code: { type: "string", pattern: "^[A-Z]{2}-\\d$", example: "CD-2" },
      price: { type: "number", minimum: 1, exclusiveMinimum: true, multipleOf: 0.5, example: 3 },
      next: ref("Page"),
      body: { properties: { blocks: { type: "array", items: { oneOf: blocks } } } },
    },
  },
};

function samples(count, seed = "1") {
  const operation = takingJson(ref("Page"), { examples: { quoted: { value: '{"code":"EF-3"}' } } });
  const { documents, operations } = contractWith({ "/a": { post: operation } }, schemas, "3.1.0");
  const [media] = operations[0].content;
  const oracle = new Oracle(documents);
  return samplesOf(media, count, oracle, new Random(seed)).map((sample) => ({
    ...sample,
    isValid: oracle.judge(media.schema, sample.value).isValid,
  }));
}

test("has every example, whatever the bound, and one assembled from the properties'", () => {
  expect(samples(0).map(({ value }) => value)).toEqual([
    '{"code":"EF-3"}',
    { code: "EF-3" },
    schemas.Page.example,
  ]);
  expect(samples(1)[3]).toMatchObject({ origin: "assembled", value: { code: "CD-2", price: 3 } });
  expect(samples(10)).toHaveLength(13);
});

test("generates valid values that reach every alternative", () => {
  const generated = samples(200).filter(({ origin }) => origin === "generated");
  expect(generated.filter(({ isValid }) => !isValid)).toEqual([]);
  expect(new Set(JSON.stringify(generated).match(/kind \d+/g)).size).toBe(blocks.length);
});

test("mutates into valid and invalid values", () => {
  const mutated = samples(200).filter(({ origin }) => origin === "mutated");
  expect(new Set(mutated.map(({ isValid }) => isValid))).toEqual(new Set([true, false]));
});

test("the seed decides the values", () => {
  expect(samples(20, "a")).toEqual(samples(20, "a"));
  expect(samples(20, "a")).not.toEqual(samples(20, "b"));
});
