import { expect, test } from "vitest";
import { sendFields, toFields } from "./fields.ts";

test("values lose spaces and tabs at their ends, but not the last byte of an à", () => {
  expect(toFields({ a: " \tx y\t", b: ["\xc3\xa0", "  "], connection: "close" })).toEqual({
    a: "x y",
    b: ["\xc3\xa0", ""],
  });
});

test("repeats are joined for a library that refuses them, but for cookies", () => {
  const sent = [];
  sendFields({}, { etag: ["1", "2"], "set-cookie": ["a=1", "b=2"] }, (fields) => {
    if (Array.isArray(fields.etag))
      throw Object.assign(new Error(), { code: "ERR_HTTP2_HEADER_SINGLE_VALUE" });
    sent.push(fields);
  });
  expect(sent).toEqual([{ etag: "1, 2", "set-cookie": ["a=1", "b=2"] }]);
});
