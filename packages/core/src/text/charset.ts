import { latin1Text, utf8Text } from "./bytes.ts";
import { DecodeError, describePosition } from "./decode-error.ts";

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
  const text = /^utf-?8$/i.test(charset) ? utf8Text(bytes) : decodeLegacy(bytes, charset);
  if (text !== undefined) return text;
  const lenient = new TextDecoder(charset as "utf-8").decode(bytes);
  const place = describePosition(lenient, lenient.indexOf("\ufffd"));
  throw new DecodeError(
    "invalid_text",
    `The text is not valid ${charset} at ${place}; use UTF-8, or name its charset`,
  );
}

function decodeLegacy(bytes: Uint8Array, charset: string): string | undefined {
  if (/^(iso[-_]?8859-1|latin-?1)$/i.test(charset)) return latin1Text(bytes);
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(charset as "utf-8", { fatal: true, ignoreBOM: true });
  } catch {
    throw new DecodeError("unknown_charset", `The charset ${JSON.stringify(charset)} is not supported`);
  }
  try {
    // Streaming avoids a shortcut in Node 20 that reads Windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}
