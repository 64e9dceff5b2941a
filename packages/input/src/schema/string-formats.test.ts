import { fullFormats } from "ajv-formats/dist/formats.js";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { STRING_FORMATS } from "./string-formats.ts";

const ours = (name, text) => STRING_FORMATS.get(name)(text);
function library(name, text) {
  const check = fullFormats[name].validate ?? fullFormats[name];
  return check instanceof RegExp ? check.test(text) : check(text);
}

test("every string format of the library is there", () => {
  const names = Object.keys(fullFormats).filter((name) => fullFormats[name].type !== "number");
  expect([...STRING_FORMATS.keys()].sort()).toEqual(names.sort());
});

const words = (text) => text.split(" ");
const URIS = words(
  "http://u:p@a.example:80/b/c?d=e#f urn:a:b x://[::1]:8/a x://u@[v1.a]?q x:/[1::2.03.4.5]#f //[::] ../a%20b",
);
const URI_PARTS = words(`/ // : @ ? # [ ] [::1] % %4a " ' a 1 . - _ ~ + v é \\ { ^`);
const POINTER_PARTS = words("/ ~ ~0 ~1 ~2 # % %2f a 0 1 ? é \n");
const TIME_PARTS = words("T t Z z : - + . 0 1 60 \t \n");
/** For each format: texts to start from, and the pieces that are put into them. */
const MATERIAL = {
  uri: [URIS, URI_PARTS],
  "uri-reference": [URIS, URI_PARTS],
  "uri-template": [
    words("/a/{b}{?c,d*} {+a:12}é {%41}"),
    words("{ } , * : 0 1 999 % %4a a . | ' + = \n {a}"),
  ],
  url: [
    words("http://a.example HTTPS://u:p@a-b.cd:80/e@f ftp://8.8.8.8/ http://10.0.0.1 http://a.b/c@d.ef"),
    words("@ / : . - a 1 80 é 😀 _ ? # \t .com"),
  ],
  email: [words("a.b@c-d.ef a+b@c.d.e"), words('@ . - _ a 1 + ( é " \n')],
  "json-pointer": [["", "/a~0b/c"], POINTER_PARTS],
  "json-pointer-uri-fragment": [["#", "#/a~1/%20"], POINTER_PARTS],
  "relative-json-pointer": [["0#", "12/a~0"], POINTER_PARTS],
  byte: [
    ["", "YWJj", "YWJjZA==", "YWJjZGU="],
    [" ", ...words("= == A + / - _ AAAA AA== é")],
  ],
  "date-time": [["2024-02-29T23:59:60Z", "2024-01-01 10:00:00.5+01:00"], TIME_PARTS],
  "iso-date-time": [["2024-02-29T23:59:59", "2024-01-01 10:00:00.5+0100"], TIME_PARTS],
  regex: [
    words("^a(b|c)*$ [a-z\\d-]{1,2}? (?<=a)(?!b)+ [\\x41-\\u0042\\cA-\\7] (?:a)\\1\\b"),
    words(
      "( ) (? (?: (?= (?<! [ ] [^ - * + ? { } {2} {2,1} {1,} \\ \\b \\c \\d \\n \\0 \\8 \\Z \\k | ^ $ a z 1",
    ),
  ],
};

test.each(Object.entries(MATERIAL))("%s has the library's verdicts", (name, [starts, parts]) => {
  const edit = fc.tuple(fc.nat(40), fc.nat(2), fc.constantFrom("", ...parts));
  const texts = fc.tuple(fc.constantFrom(...starts), fc.array(edit, { maxLength: 4 })).map(([start, edits]) =>
    edits.reduce((text, [place, dropped, part]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + part + text.slice(at + dropped);
    }, start),
  );
  const verdicts = new Set();
  const agrees = (text) => verdicts.add(ours(name, text)) && ours(name, text) === library(name, text);
  fc.assert(fc.property(texts, agrees), { seed: 1, numRuns: 3000 });
  expect(verdicts.size).toBe(2);
});

test.each([
  ["byte", "YWJj\r\nZA==\r\n", true],
  ["byte", "YWJ\n  jZA \n==", true],
  ["byte", "YQ==\nYg==", true],
  ["byte", "not Base64!\n\n", false],
  ["byte", "some more text\n", false],
  ["byte", "YWJj\nZA", false],
  ["byte", "YWJj\nZ===", false],
  ["url", "http://a\u3000b.example", false],
  ["regex", "(?i:a)(?s-m:b)", true],
  ["regex", "(?i-i:a)", false],
  ["regex", "(?i)a", false],
  ["regex", "(?<é>a)\\k<é>", true],
  ["regex", "(?<n>a)|(?<n>b)", true],
  ["regex", "(?<n>a)(?<n>b)", false],
  ["regex", "(?<n>a)\\k<m>", false],
  ["regex", "(?<1>a)", false],
])("%s: %j is %s", (name, text, verdict) => {
  expect(ours(name, text)).toBe(verdict);
});

describe("a text of 8 MB", () => {
  test.each([
    ["uri", "data:image/png;base64,", "AA%2B/", ""],
    ["uri-reference", "//", "a:", "@[::1]/"],
    ["uri-template", "{", "abc,", "d}"],
    ["url", "http://", "a-b.", "example/"],
    ["email", "", "a.", "a@b.example"],
    ["json-pointer", "", "/a~0", ""],
    ["json-pointer-uri-fragment", "#", "/%20", ""],
    ["relative-json-pointer", "1", "/a~1", ""],
    ["byte", "", "YWJj", "YQ=="],
    ["byte", "", "YWJjYWJj\r\n", ""],
    ["regex", "", "(abcdef)", ""],
    ["duration", "P", "1", "W"],
    ["date-time", "2024-01-01T00:00:00.", "1", "Z"],
  ])("%s: %s%s…%s", (name, start, unit, end) => {
    const text = start + unit.repeat(2 ** 23 / unit.length) + end;
    expect([ours(name, text), ours(name, `${text} ~(`)]).toEqual([true, false]);
  });
});
