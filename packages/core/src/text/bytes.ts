const encoder = new TextEncoder();
// `ignoreBOM` keeps a leading mark in the text, so that the text gives back the exact bytes.
const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });
/** Up to this size it is quicker to decode bytes in vain than to have a decoder throw. */
const SHORT = 1024;
const NON_ASCII = /[\u0080-\uffff]/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the purpose
const CONTROL = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]/;

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The UTF-8 bytes of a text. */
export function utf8Bytes(text: string): Uint8Array {
  return encoder.encode(text);
}

/** The text that the bytes spell in UTF-8, or undefined if they are not valid UTF-8. */
export function utf8Text(bytes: Uint8Array): string | undefined {
  if (bytes.length <= SHORT) {
    const text = lenientUtf8.decode(bytes);
    // Each flaw becomes U+FFFD, so the bytes are valid if they spell every one of those themselves.
    return !text.includes("\ufffd") || countOf("\ufffd", text) === countOf("\xef\xbf\xbd", latin1Text(bytes))
      ? text
      : undefined;
  }
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

function countOf(part: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at !== -1; at = text.indexOf(part, at + 1)) count++;
  return count;
}

/** Whether a text has no control character other than tab, CR and LF. */
export function isPrintable(text: string): boolean {
  return !CONTROL.test(text);
}

/** Like `utf8Text`, but also undefined if the text is not printable. */
export function printableText(bytes: Uint8Array): string | undefined {
  const text = utf8Text(bytes);
  return text !== undefined && isPrintable(text) ? text : undefined;
}

/** One character per byte. `TextDecoder("latin1")` would give Windows-1252 instead. */
export function latin1Text(bytes: Uint8Array): string {
  if (bytes.length > SHORT && isAscii(bytes)) return lenientUtf8.decode(bytes);
  if (bytes.length <= 8192) return Reflect.apply(String.fromCharCode, null, bytes);
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 8192));
  }
  return text;
}

function isAscii(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if ((bytes[at] as number) > 0x7f) return false;
  return true;
}

/** The value of a byte as a hexadecimal digit, or -1. */
export function hexDigit(byte: number): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const lower = byte | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x61 + 10 : -1;
}

/** The inverse of `latin1Text`. */
export function latin1Bytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Reads a string of bytes, such as a header value, as UTF-8 where valid and else as Latin-1. */
export function readByteString(value: string): string {
  return NON_ASCII.test(value) ? (utf8Text(latin1Bytes(value)) ?? value) : value;
}

/** A text's UTF-8 bytes as one character each, which is how runtimes take header values. */
export function toByteString(text: string): string {
  return NON_ASCII.test(text) ? latin1Text(utf8Bytes(text)) : text;
}

/** Standard, padded Base64. */
export function base64(bytes: Uint8Array): string {
  // Node 20 has no `toBase64`.
  return (bytes as { toBase64?: () => string }).toBase64?.() ?? btoa(latin1Text(bytes));
}

/** Joins chunks, without copying a lone one. */
export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length <= 1) return chunks[0] ?? NO_BYTES;
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}
