// A compressed body can be a thousand times its size, and the server reads it on its only thread. So what is
// done with inflated content has a budget, which grows with what was sent. The work is estimated before it
// starts, from the bytes alone: each costs a little, and those that begin a value, a field or an escape cost
// more. The prices follow the slowest content of each format, which the soak run's costly bodies are.
import { latin1Bytes } from "../text/bytes.ts";
import { byteOrderMark } from "../text/charset.ts";
import { DecodeError } from "../text/decode-error.ts";
import { isFormType, isJsonType, type MediaType } from "./media-type.ts";

/** What any compressed body may cost, in units of one byte of plain text. */
const BASE_BUDGET = 16 * 1024 * 1024;
/** Past this size on the wire, each byte adds `BUDGET_PER_BYTE`: more than ordinary content inflates by. */
const BASE_SIZE = 1024 * 1024;
const BUDGET_PER_BYTE = 256;

/** To show content in an echo, or to parse it into values and judge those. */
export type Purpose = "show" | "parse";

/** What each of the 256 bytes costs. */
type Prices = Uint8Array;

/** A control character takes six to write in JSON or in the log. Text with a NUL is not shown at all. */
const CONTROLS = String.fromCharCode(1, 2, 3, 4, 5, 6, 7, 8, 11, 12, 127) + range(14, 32);
/** A long number is kept with all its digits, which is slow. */
const DIGITS = "0123456789";
const NOT_ASCII = range(128, 256);
/** The first bytes, in UTF-8, of the other characters that the log escapes. */
const ESCAPED_IN_LOG = "\xc2\xe2";
/** Every name that `TextDecoder` has for it. */
const UTF_16 = /utf-16|ucs-2|^\s*(cs)?unicode(f[ef]{3})?\s*$/i;

const TEXT = prices(1, [",[{\\\n\r", 4], [CONTROLS, 6], [NOT_ASCII, 2], [ESCAPED_IN_LOG, 8]);
const SHOWN_FORM = prices(1, ['%+\\";\n\r', 4], [`\0${CONTROLS}`, 6], [NOT_ASCII, 3]);
const PARSED_FORM = prices(2, ["%+,|[", 12], [`\0${CONTROLS}`, 8], [NOT_ASCII, 4]);
const PARSED_JSON = prices(1, [",:\\", 8], ["[{", 20], [DIGITS, 3]);
/** The libraries for YAML, TOML and XML build text a line, an escape or a character at a time. */
const PARSED_MARKUP = prices(3, ["[", 96], [",{:=<&\\\n\r\t", 24], [DIGITS, 5]);
/** Any byte may begin a value in MessagePack, CBOR and Protobuf, so it is the limit on values that bounds them. */
const PARSED_BINARY = prices(3);
const PARSED_TEXT = prices(2, [`\0${CONTROLS}`, 8]);
const PARSED_FILE = prices(1);

/** The work that may be done on the content of one body, for one purpose. */
export class WorkBudget {
  readonly limit: number;
  private readonly sentBytes: number;
  private readonly purpose: Purpose;
  private spent = 0;

  constructor(sentBytes: number, purpose: Purpose) {
    this.limit = BASE_BUDGET + Math.max(0, sentBytes - BASE_SIZE) * BUDGET_PER_BYTE;
    this.sentBytes = sentBytes;
    this.purpose = purpose;
  }

  /** Counts the work on content of a media type. Throws a `DecodeError` if that passes the limit. */
  spend(content: Uint8Array, { type, parameters }: MediaType): void {
    const price = pricesFor(type, this.purpose);
    let work = 0;
    for (let at = 0; at < content.length; at++) work += price[content[at] as number] as number;
    // In UTF-16, two plain bytes may spell a character that the log has to escape.
    const isUtf16 = UTF_16.test(byteOrderMark(content)?.charset ?? parameters.charset ?? "");
    // In another charset, each of a form's values, and each item of its lists, is a call into the runtime's decoder.
    const isLegacyForm = isFormType(type) && !/^utf-?8$/i.test(parameters.charset ?? "utf-8");
    this.spent += isUtf16 || isLegacyForm ? 2 * work : work;
    if (this.spent > this.limit) throw this.exceeded();
  }

  /** The error for content that costs more than the limit. */
  exceeded(): DecodeError {
    return new DecodeError(
      "inflated_too_large",
      `The body inflates past the budget of work for ${this.sentBytes} compressed bytes, which is that of ${this.limit} bytes of plain text. Send it uncompressed`,
    );
  }
}

function pricesFor(type: string, purpose: Purpose): Prices {
  if (purpose === "show") return isFormType(type) ? SHOWN_FORM : TEXT;
  if (isJsonType(type)) return PARSED_JSON;
  if (isFormType(type)) return PARSED_FORM;
  if (/(ya?ml|toml|xml)$/.test(type)) return PARSED_MARKUP;
  if (/(msgpack|cbor|protobuf)$/.test(type)) return PARSED_BINARY;
  return type.startsWith("text/") ? PARSED_TEXT : PARSED_FILE;
}

function prices(usual: number, ...exceptions: readonly [characters: string, price: number][]): Prices {
  const table = new Uint8Array(256).fill(usual);
  for (const [characters, price] of exceptions)
    for (const byte of latin1Bytes(characters)) table[byte] = price;
  return table;
}

/** The characters from one code up to, but without, another. */
function range(start: number, end: number): string {
  return String.fromCharCode(...Array.from({ length: end - start }, (_code, index) => start + index));
}
