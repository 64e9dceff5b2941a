import { indentJson } from "@wirebin/core/text/json-text";
import { expect, test } from "vitest";
import { imageType, indentXml, viewsOf, viewWithMatch } from "./body-formats.ts";
import { asCurl } from "./curl.ts";
import { anyWord } from "./filter.ts";
import { clipAround } from "./highlight.tsx";
import { pathOf, tokensOf, unfoldedLines } from "./json-lines.ts";
import { diffBlocks, excerpt } from "./line-diff.ts";
import { missingBody, replyOf, type Shown } from "./render.ts";
import { verdictOf } from "./verdict.ts";

const capture = (fields: object) =>
  ({ method: "POST", path: "/", query_string: "", headers: {}, body_bytes: 0, ...fields }) as Shown;
const linesOf = (json: string) => indentJson(json).split("\n");

test("a diff aligns an insertion and pairs a replacement", () => {
  const { blocks } = diffBlocks([..."abcd"], [..."axbcy"]);
  expect(blocks.map(({ left, right }) => `${left}|${right}`)).toEqual(["a|a", "|x", "b,c|b,c", "d|y"]);
});

test("a diff that runs out of time says so and loses no line", () => {
  const { blocks, isRough } = diffBlocks([..."abcdz"], [..."axcyz"], -1);
  expect([isRough, blocks.map(({ right }) => right.join(""))]).toEqual([true, ["a", "xcy", "z"]]);
});

test("a long line is cut around its difference", () => {
  expect(excerpt(`${"a".repeat(99)}X`, `${"a".repeat(99)}Y`, 8)).toBe("…aaX");
});

test("JSON lines have paths, fold, and keep their digits", () => {
  const lines = linesOf('{"a b":[{"c":"{"},[],1.50],"d":2}');
  expect([0, 3, 6, 8].map((at) => pathOf(lines, at))).toEqual([".", '.["a b"][0].c', '.["a b"][2]', ".d"]);
  expect(unfoldedLines(lines, new Set([1]), 9).map(({ at }) => at)).toEqual([0, 1, 8, 9]);
  expect(tokensOf('"a\\":":1.50')).toEqual([
    ["key", '"a\\":":'],
    ["number", "1.50"],
  ]);
});

test("XML is indented with its text, comments and attributes whole", () => {
  expect(indentXml('<a x=">"><!-- <b> --><b> 1 </b><c/><d><![CDATA[<e>]]></d></a><')).toEqual([
    '<a x=">">',
    "  <!-- <b> -->",
    "  <b> 1 </b>",
    "  <c/>",
    "  <d><![CDATA[<e>]]></d>",
    "</a>",
    "<",
  ]);
});

test("only raster images have a preview", () => {
  expect([btoa("GIF89a\0\0\0\0\0\0\0"), btoa("<svg></svg>")].map(imageType)).toEqual([
    "image/gif",
    undefined,
  ]);
  expect(viewsOf(capture({ body_base64: "/w==", body_decoded: "ÿ" }))).toEqual(["Decoded", "Hex"]);
});

test("a body that is not there is explained, and curl does not announce it", () => {
  expect(missingBody(capture({ body_bytes: null }))).toBe("The runtime hid the body.");
  const command = asCurl(capture({ body_bytes: 5, headers: { "content-length": "5" } }), "http://h");
  expect(command).toMatch(/^# The body was not kept/);
  expect(command).not.toContain("content-length");
});

test("the reply is told in words", () => {
  expect(
    [
      { reply_status: 200 },
      { reply_status: null, reply_fault: "reset" },
      { reply_status: 200, challenge: "slack" },
    ].map((fields) => replyOf(capture(fields))),
  ).toEqual(["answered 200", "answered with the fault reset", "answered 200 as a slack handshake"]);
});

const github = (valid: boolean | null, message?: string) => ({ scheme: "github", valid, message });
const order = (valid: boolean) => ({ name: "order", valid, issues: [] });

test.each([
  [{ signature: github(true) }, "good", "The GitHub signature is valid."],
  [{ signature: github(null) }, "warn", "The GitHub signature is not checked."],
  [
    { signature: github(null, "The runtime hid the body") },
    "warn",
    "The GitHub signature could not be checked.",
  ],
  [{ check: order(false) }, "bad", "The request is invalid for “order”."],
  [
    { signature: github(true), check: order(false) },
    "bad",
    "The GitHub signature is valid, but the request is invalid for “order”.",
  ],
  [
    { signature: github(false), check: order(false) },
    "bad",
    "The GitHub signature is invalid, and the request is invalid for “order”.",
  ],
])("the verdict on %j is one sentence", (fields, tone, text) => {
  expect(verdictOf(capture(fields))).toEqual({ tone, text });
});

test.each(["/b/ci/b/x", "/p/b/ci/b/x", "/s/ci/[token]/b/x"])("curl sends %s to the bin's URL", (path) => {
  const request = capture({ path, sub_path: "/b/x", query_string: "a=1" });
  expect(asCurl(request, "http://h/debug/s/ci/secret")).toContain("http://h/debug/s/ci/secret/b/x?a=1");
});

test("curl is given only a Content-Length that it would not work out, and no token", () => {
  const headers = { "content-length": "2", "x-wirebin-token": "[token]" };
  expect(asCurl(capture({ headers, body_bytes: 2, body_text: "hi" }), "http://h")).not.toMatch(
    /length|token/,
  );
  expect(asCurl(capture({ headers: { "content-length": "0" } }), "http://h")).toContain("content-length: 0");
});

test("the filter's words are taken literally, and valid is not found in invalid", () => {
  expect("a.b axb invalid Valid".split(anyWord("a.b valid") as RegExp)).toEqual([
    "",
    "a.b",
    " axb invalid ",
    "Valid",
    "",
  ]);
});

test("a match decides the view, and the part of a long line that is kept", () => {
  const request = capture({ form: { a: "b c" }, body_text: "a=b+c" });
  expect([/b c/, /b\+c/, /z/].map((pattern) => viewWithMatch(request, pattern))).toEqual([
    "Form",
    "Text",
    undefined,
  ]);
  expect(clipAround(`${"x".repeat(50)}needle`, /needle/, 10)).toBe("(49 characters before) …xneedle");
});
