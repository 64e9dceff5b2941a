// Each of these would take longer than any timeout if its cost grew exponentially, or would overflow the stack.
import { expect, test } from "vitest";
import { ref, serveContract, taking } from "../fixtures.ts";

const nest = (depth, innermost, wrap) => Array.from({ length: depth }).reduce(wrap, innermost);
const operator = (op, more) => ({
  type: "object",
  properties: { args: { items: ref("E") }, op: { enum: [op], ...more } },
  required: ["op"],
});
const expression = (leaf) => nest(45, leaf, (inner) => ({ args: [inner], op: "not" }));
const innermost = Array(45).fill("args[0]").join(".");

test.each([
  ["alone", {}],
  ["with defaults", { default: "and" }],
  ["with pipes", { "x-wirebin-pipe": ["trim"] }],
])("a recursive oneOf, %s", async (_name, more) => {
  const E = { oneOf: [...["and", "or", "not"].map((op) => operator(op, more)), { type: "integer" }] };
  const { codes } = await serveContract(taking(ref("E"), { E }));
  expect([await codes(expression(1)), await codes(expression("x"))]).toEqual(["", `${innermost} type`]);
});

test("a recursive anyOf in which no alternative is likelier", async () => {
  const E = { anyOf: ["a", "b", "c"].map((name) => ({ properties: { next: ref("E") }, required: [name] })) };
  const { app } = await serveContract(taking(ref("E"), { E }));
  const { status, text } = await app.request("/check/a", { json: nest(90, {}, (next) => ({ next })) });
  expect([status, text.length < 200_000]).toEqual([422, true]);
});

test("a recursive oneOf in a form", async () => {
  const E = { oneOf: [...["and", "or", "not"].map((op) => operator(op)), { type: "integer" }] };
  const content = { "application/x-www-form-urlencoded": { schema: { properties: { e: ref("E") } } } };
  const { app } = await serveContract({
    ...taking({}, { E }),
    paths: { "/a": { post: { requestBody: { content } } } },
  });
  const key = (depth) => `e${"[args][0]".repeat(depth)}`;
  const body = [...Array.from({ length: 45 }, (_, depth) => `${key(depth)}[op]=not`), `${key(45)}=1`].join(
    "&",
  );
  const headers = { "content-type": Object.keys(content)[0] };
  expect((await app.request("/check/a", { body, headers })).json.checked.body).toEqual({ e: expression(1) });
});

test("an allOf that gives a property the same schema twice", async () => {
  const part = { type: "object", properties: { next: ref("E"), d: { default: 1 } } };
  const { codes } = await serveContract(taking(ref("E"), { E: { allOf: [part, part] } }));
  const chain = (last) => nest(90, last, (next) => ({ next }));
  expect([await codes(chain({})), await codes(chain(1))]).toEqual([
    "",
    `${Array(90).fill("next").join(".")} type`,
  ]);
});

test.each([
  ["$ref", (next) => next],
  ["allOf", (next) => ({ allOf: [next, next] })],
  ["anyOf", (next) => ({ anyOf: [next, next] })],
  ["oneOf", (next) => ({ oneOf: [next, { type: "array" }] })],
  ["nullable", (next) => ({ allOf: [next], nullable: true })],
  ["properties", (next) => ({ type: "object", properties: { next, d: { default: 1 } } })],
])("1,000 schemas chained by %s", async (_name, link) => {
  const chain = Array.from({ length: 1000 }, (_, index) => [`S${index}`, link(ref(`S${index + 1}`))]);
  const last = { type: "object", properties: { d: { default: 1, "x-wirebin-pipe": ["trim"] } } };
  const { app, codes } = await serveContract(
    taking(ref("S0"), { ...Object.fromEntries(chain), S1000: last }, "3.0.3"),
  );
  expect((await app.request("/check/a", { json: {} })).json.checked.body).toEqual({ d: 1 });
  expect(await codes(1)).toBe("type");
});

test("many alternatives are looked up by their tag, with the same verdicts", async () => {
  const tagged = Array.from({ length: 20 }, (_, tag) => ({
    properties: { tag: { const: tag } },
    required: ["tag", "a"],
  }));
  const { codes } = await serveContract({ oneOf: [...tagged, { required: ["open"] }] });
  const sent = [
    { tag: 7, a: 1 },
    { tag: "x", open: 1 },
    { tag: 7, a: 1, open: 1 },
    { tag: "7", a: 1 },
  ];
  expect(await Promise.all(sent.map(codes))).toEqual(["", "", "oneOf", "open required"]);
});

test("defaults that would swell a body are left out, with a warning", async () => {
  const { app } = await serveContract({ items: { properties: { a: { default: "a".repeat(1000) } } } });
  const { json } = await app.request("/check", { json: Array(1000).fill({}) });
  expect([json.checked.body[0], json.warnings.map(({ code }) => code)]).toEqual([{}, ["defaults_left_out"]]);
});
