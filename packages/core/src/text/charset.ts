import { latin1Bytes, latin1Text, utf8Text } from "./bytes.ts";
import { DecodeError, describePosition } from "./decode-error.ts";

/** U+FFFD in GB18030, and U+FFFC, which is as valid wherever those bytes stand. */
const GB18030_FFFD = "\x84\x31\xa4\x37";
const GB18030_FFFC = "\x84\x31\xa4\x36";

/** The charset that a leading byte-order mark names, and the mark's length. */
export function byteOrderMark(bytes: Uint8Array): { charset: string; length: number } | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return { charset: "utf-8", length: 3 };
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { charset: "utf-16le", length: 2 };
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { charset: "utf-16be", length: 2 };
  return undefined;
}

/** Decodes a document by its byte-order mark, else its declared charset, else as UTF-8. */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  const mark = byteOrderMark(bytes);
  return mark ? decodeAs(bytes.subarray(mark.length), mark.charset) : decodeAs(bytes, declared);
}

/** Decodes in just that charset. Bytes that do not fit it are an error, never U+FFFD. */
export function decodeAs(bytes: Uint8Array, charset = "utf-8"): string {
  const decode = decoderFor(charset);
  if (!decode)
    throw new DecodeError("unknown_charset", `The charset ${JSON.stringify(charset)} is not supported`);
  const text = decode(bytes);
  if (text !== undefined) return text;
  const lenient = new TextDecoder(charset as "utf-8").decode(bytes);
  const place = describePosition(lenient, lenient.indexOf("\ufffd"));
  throw new DecodeError(
    "invalid_text",
    `The text is not valid ${charset} at ${place}; use UTF-8, or name its charset`,
  );
}

/** Gives undefined for bytes that do not fit its charset. */
type Decoder = (bytes: Uint8Array) => string | undefined;

let last: { charset: string; decoder: Decoder | undefined } = { charset: "utf-8", decoder: utf8Text };

/** Undefined for an unknown charset. The last answer is kept, since a form asks for each of its fields. */
export function decoderFor(charset = "utf-8"): Decoder | undefined {
  if (charset !== last.charset) last = { charset, decoder: newDecoder(charset) };
  return last.decoder;
}

function newDecoder(charset: string): Decoder | undefined {
  if (/^utf-?8$/i.test(charset)) return utf8Text;
  if (/^(iso[-_]?8859-1|latin-?1)$/i.test(charset)) return latin1Text;
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    // Not `fatal`: to throw for each of a form's many values takes seconds. A flaw shows as U+FFFD.
    decoder = new TextDecoder(charset as "utf-8", { ignoreBOM: true });
  } catch {
    return undefined;
  }
  if (decoder.encoding === "utf-8") return utf8Text;
  // Node 20 takes a shortcut that reads Windows-1252 as Latin-1. Streaming avoids that, but is slow on Deno.
  const mustStream = decoder.encoding === "windows-1252" && decoder.decode(Uint8Array.of(0x80)) !== "€";
  const decode = (bytes: Uint8Array): string =>
    mustStream ? decoder.decode(bytes, { stream: true }) + decoder.decode() : decoder.decode(bytes);
  return (bytes) => {
    const text = decode(bytes);
    if (!text.includes("\ufffd")) return text;
    const others = withoutOwnFffd(bytes, decoder.encoding);
    return others && !decode(others).includes("\ufffd") ? text : undefined;
  };
}

/** The bytes with another character in place of each U+FFFD that they spell. Undefined if they can spell none. */
function withoutOwnFffd(bytes: Uint8Array, encoding: string): Uint8Array | undefined {
  if (encoding.startsWith("utf-16")) return bytes.map((byte) => (byte === 0xfd ? 0xfc : byte));
  const text = encoding.startsWith("gb") ? latin1Text(bytes) : "";
  return text.includes(GB18030_FFFD) ? latin1Bytes(text.replaceAll(GB18030_FFFD, GB18030_FFFC)) : undefined;
}
