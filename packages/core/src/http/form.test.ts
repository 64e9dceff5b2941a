import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseForm, salvageForm } from "./form.ts";
import { parseMediaType } from "./media-type.ts";

const MULTIPART = parseMediaType("multipart/form-data; boundary=B");
const URL_ENCODED = "application/x-www-form-urlencoded";
const bytes = (text) => Buffer.from(text, "latin1");
const named = (name, rest = "") => `Content-Disposition: form-data; name="${name}"${rest}\r\n`;
const field = (name, value, rest) => `--B\r\n${named(name, rest)}\r\n${value}\r\n`;
const read = (text, type = MULTIPART) => {
  const { fields, warnings } = salvageForm(bytes(text), type);
  return [{ ...fields }, warnings.map(({ code }) => code)];
};
const U = `${field("u", "x")}--B--\r\n`;

test.each([
  ["headers and no content", `--B\r\n${named("t")}\r\n${U}`, { t: "", u: "x" }],
  ["no content in the last part", `${field("u", "x")}--B\r\n${named("t")}\r\n--B--`, { t: "", u: "x" }],
  ["empty content", field("t", "") + U, { t: "", u: "x" }],
  ["a preamble and an epilogue", `hello --B\r\n${U}bye\r\n--B\r\n`, { u: "x" }],
  ["padding after boundaries", `--B \t\r\n${named("u")}\r\nx\r\n--B-- \r\n`, { u: "x" }],
  [
    "lines that begin like the boundary",
    field("t", "a\r\n--Bx\r\n--B--x") + U,
    { t: "a\r\n--Bx\r\n--B--x", u: "x" },
  ],
  [
    "a folded header",
    `--B\r\ncontent-disposition:form-data;\r\n\tNAME=t\r\n\r\n1\r\n${U}`,
    { t: "1", u: "x" },
  ],
  ["no parts", "--B--\r\n", {}],
  [
    "_charset_ after the field",
    `${field("\x80", "\x80")}${field("_charset_", "windows-1252")}--B--`,
    { "€": "€", _charset_: "windows-1252" },
  ],
  [
    "a part's own charset",
    `${field("_charset_", "koi8-r")}${field("t", "\xe9", "\r\nContent-Type: text/plain; charset=latin1")}--B--`,
    { t: "é", _charset_: "koi8-r" },
  ],
])("multipart with %s", (_name, body, fields) => {
  expect(read(body)).toEqual([fields, []]);
});

test.each([
  [String.raw`"\\srv\a.txt"`, String.raw`\\srv\a.txt`],
  ['"dir\\"', "dir\\"],
  ['"dir\\"; size=1', "dir\\"],
  ['"a%22b%0D%0A%20"', 'a"b\r\n%20'],
  [String.raw`"a\"b\\c"`, String.raw`a"b\c`],
  ['"a; name=b"', "a; name=b"],
  ["plain.txt;", "plain.txt"],
  [`"e.txt"; filename*=iso-8859-1''%E9.txt`, "é.txt"],
])("filename=%s", (sent, filename) => {
  const { files } = parseForm(bytes(`${field("f", "", `; filename=${sent}`)}--B--`), MULTIPART);
  expect(files).toMatchObject([{ field: "f", filename }]);
});

test.each([
  ["no name", `--B\r\nContent-Disposition: form-data\r\n\r\n1\r\n${U}`],
  ["no headers", `--B\r\n\r\n1\r\n${U}`],
  ["nothing", `--B\r\n${U}`],
  ["no empty line before its content", `--B\r\n${named("t")}oops\r\n${U}`],
  ["endless headers", `--B\r\nX: ${"a".repeat(20_000)}\r\n${U}`],
  ["no end", `${field("u", "x")}${field("t", "cut")}`],
])("a part with %s hides no other, and is refused by those who act on the form", (_name, body) => {
  expect(read(body)).toEqual([{ u: "x" }, ["invalid_multipart"]]);
  expect(() => parseForm(bytes(body), MULTIPART)).toThrow(/^Invalid multipart body at part \d/);
});

test.each([
  [field("\xe9", "1"), { é: "1" }, "invalid_text"],
  [field("t", "\xe9", "\r\nContent-Type: text/plain; charset=utf-8"), {}, "invalid_text"],
  [field("t", "1", "\r\nContent-Type: text/plain; charset=klingon"), {}, "unknown_charset"],
  [field("t", "1", "; filename*=utf-8''%E9"), {}, "invalid_text"],
  [field("t", "MQ==", "\r\nContent-Transfer-Encoding: base64"), { t: "MQ==" }, "part_transfer_encoding"],
])("an odd part hides no other: %j", (part, fields, code) => {
  expect(read(part + U)).toEqual([{ ...fields, u: "x" }, [code]]);
});

test("LF line ends are named as the cause", () => {
  expect(() => read(U.replaceAll("\r", ""))).toThrow("end in LF");
});

test.each([
  ["name=Garc%EDa&n=1&e=%C3%A9", "", { name: "García", n: "1", e: "é" }, ["invalid_text"]],
  ["\xe9=\xe9&n=1", "; charset=utf-8", { é: "é", n: "1" }, ["invalid_text"]],
  ["a=%80&_charset_=windows-1252", "", { a: "€", _charset_: "windows-1252" }, []],
  ["_charset_=koi8-r&a=%E9", "; charset=latin1", { a: "é", _charset_: "koi8-r" }, []],
  ["_charset_=&a=%C3%A9", "", { a: "é", _charset_: "" }, []],
  ["_charset_=klingon&a=%C3%A9", "", { a: "é", _charset_: "klingon" }, ["unknown_charset"]],
])("URL-encoded %j%s", (body, parameter, fields, codes) => {
  expect(read(body, parseMediaType(URL_ENCODED + parameter))).toEqual([fields, codes]);
});

test("a picture that curl labelled as a form is none", () => {
  expect(() => read("\x89PNG\r\n\x1a\n", parseMediaType(URL_ENCODED))).toThrow("binary");
});

test("whatever FormData encodes is read back", async () => {
  // FormData turns a lone CR or LF into CR LF, so only that is sent.
  const unit = fc.constantFrom(...'\\";= \t%é€😀-a\ufeff', "\r\n", "--", "name", "__proto__");
  const text = fc.string({ unit });
  const file = fc.record({ filename: fc.string({ unit, minLength: 1 }), bytes: fc.uint8Array() });
  const entries = fc.uniqueArray(fc.tuple(text, fc.oneof(text, file)), { selector: ([name]) => name });
  const property = fc.asyncProperty(entries, async (sent) => {
    const data = new FormData();
    for (const [name, value] of sent) {
      data.append(name, typeof value === "string" ? value : new File([value.bytes], value.filename));
    }
    const encoded = new Response(data);
    const form = parseForm(await encoded.bytes(), parseMediaType(encoded.headers.get("content-type")));
    const files = form.files.map(({ field, filename, bytes }) => [field, { filename, bytes }]);
    expect([new Map([...Object.entries(form.fields), ...files]), form.warnings]).toEqual([new Map(sent), []]);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
