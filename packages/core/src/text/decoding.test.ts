// Each quick way to decode gives what the platform's own, slower way does.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseQuery } from "../http/url-encoded.ts";
import { latin1Text, utf8Text } from "./bytes.ts";
import { decoderFor } from "./charset.ts";
import { jsonView } from "./json-scan.ts";

const RUNS = { seed: 1, numRuns: 300 };
const joined = (...pieces) => fc.array(fc.constantFrom(...pieces)).map((some) => some.join(""));
const trickyBytes = joined(
  "a",
  "\xef\xbf\xbd",
  "\xef",
  "\xc3\xa9",
  "\xff",
  "\xfd\xff",
  "\0\xd8",
  "\x84\x31\xa4\x37",
).map((text) => Buffer.from(text, "latin1"));

test.each(["utf-8", "utf-16le", "gb18030", "shift_jis"])(
  "%s is refused just where a strict decoder throws",
  (charset) => {
    const strictly = (bytes) => {
      try {
        return new TextDecoder(charset, { fatal: true, ignoreBOM: true }).decode(bytes);
      } catch {
        return undefined;
      }
    };
    fc.assert(
      fc.property(trickyBytes, (bytes) => decoderFor(charset)?.(bytes) === strictly(bytes)),
      RUNS,
    );
  },
);

test.each(["a", "\xe9", "\xc3\xa9"])("long runs of %j", (unit) => {
  const bytes = Buffer.from(unit.repeat(9000), "latin1");
  expect(latin1Text(bytes)).toBe(unit.repeat(9000));
  expect(utf8Text(bytes)).toBe(unit === "\xe9" ? undefined : String(bytes));
});

test("a query, short or long, is read as by URLSearchParams", () => {
  const value = joined("+", "%41", "%2b", "%", "%4", "z", "é", "%C3%A9").filter((text) => !/%4?%/.test(text));
  fc.assert(
    fc.property(value, fc.constantFrom("", "x+".repeat(200)), (text, padding) => {
      const query = `a=${padding}${text}`;
      expect(parseQuery(query).a).toBe(new URL(`http://a/?${query}`).searchParams.get("a"));
    }),
    RUNS,
  );
});

test("long JSON loses only the white space between its tokens", () => {
  const value = Array(3000).fill({ 'a "b" \\': ["é \\", " \n", 1.5, null] });
  expect(jsonView(` ${JSON.stringify(value, null, "\t")}\r\n`).text).toBe(JSON.stringify(value));
});
