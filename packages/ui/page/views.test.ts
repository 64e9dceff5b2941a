import { indentJson } from "@wirebin/core/text/json-text";
import { expect, test } from "vitest";
import { imageType, indentXml, viewsOf } from "./body-formats.ts";
import { asCurl } from "./curl.ts";
import { pathOf, tokensOf, unfoldedLines } from "./json-lines.ts";
import { diffBlocks, excerpt } from "./line-diff.ts";
import { missingBody, outcomeOf, type Shown } from "./render.ts";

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

test("a fault and a failed check are shown", () => {
  const check = {
    name: "order",
    valid: false,
    issues: [{ in: "body", path: "/id", message: "is required" }],
  };
  expect(outcomeOf(capture({ reply_status: null, reply_fault: "reset", check }))).toEqual([
    [
      "Reply",
      [
        ["status", "none was sent"],
        ["fault", "reset"],
      ],
    ],
    [
      "Check",
      [
        ["verdict", "invalid"],
        ["against", "order"],
        ["body /id", "is required"],
      ],
      false,
    ],
  ]);
});

test.each(["/b/ci/b/x", "/p/b/ci/b/x", "/s/ci/[token]/b/x"])("curl reaches %s through a proxy", (path) => {
  const request = capture({ path, sub_path: "/b/x", query_string: "a=1" });
  expect(asCurl(request, "http://h/debug")).toContain("http://h/debug/b/ci/b/x?a=1");
});
