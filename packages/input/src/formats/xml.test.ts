import { expect, test } from "vitest";
import { Shapes } from "../schema/shapes.ts";
import { parseXml, xmlToData } from "./xml.ts";

const read = async (text, pause?) =>
  xmlToData(await parseXml(Buffer.from(text), undefined, pause), {}, new Shapes(), pause);

test("text is joined around comments and CDATA, with its references and line ends resolved", async () => {
  expect(await read("<a b='1\t2'><c>x&lt;<!-- y --><![CDATA[&z]]>\r\n&#x1F600;</c></a>")).toEqual({
    b: "1 2",
    c: "x<&z\n😀",
  });
});

test.each(["😀", "\r\n", "&amp;"])("%j may lie across the end of a slice", async (text) => {
  const start = "x".repeat(64 * 1024 - "<a>".length - 1);
  expect(await read(`<a>${start}${text}</a>`)).toBe(start + (await read(`<a>${text}</a>`)));
});

test.each([
  ["<a>\n<b></a>", "line 2, column 7: unexpected close tag"],
  ['<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', "undefined entity"],
  ["<a/><a/>", "only one root"],
  [" ", "must contain a root element"],
  ["<a>".repeat(101), "nests deeper than 100"],
])("%j is refused", (text, cause) => expect(read(text)).rejects.toThrow(cause));

test("other requests get turns while a large document is read", async () => {
  let pauses = 0;
  await read(`<a>${"<b/>".repeat(50_000)}</a>`, () => void pauses++);
  expect(pauses).toBe(4 + 49);
});
