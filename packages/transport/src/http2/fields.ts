// A reply's headers and trailers, in the form that `node:http2` sends.
import type { OutgoingHttpHeaders, ServerHttp2Stream } from "node:http2";
import { type ReplyHeaders, valuesOf } from "@wirebin/core";

const NOT_ALLOWED = /[^\t -~\x80-\xff]/g;
/** HTTP/2 forbids the headers that are about an HTTP/1 connection (RFC 9113, section 8.2.2). */
const HTTP1_ONLY = /^(connection|http2-settings|keep-alive|proxy-connection|te|transfer-encoding|upgrade)$/;
const DEFAULT_TABLE_BYTES = 4096;

/** A reply's headers, as far as HTTP/2 can carry them. */
export function toFields(headers: ReplyHeaders): OutgoingHttpHeaders {
  return Object.fromEntries(
    Object.entries(headers).flatMap(([name, given]) => {
      const values = valuesOf(given).map((value) => withoutOuterBlanks(value.replace(NOT_ALLOWED, " ")));
      if (values.length === 0 || HTTP1_ONLY.test(name)) return [];
      return [[name, values.length === 1 ? values[0] : values]];
    }),
  );
}

/** HTTP/2 forbids them, and clients drop such a field. `trim` would also take 0xA0, which is part of "à". */
export function withoutOuterBlanks(value: string): string {
  let [from, to] = [0, value.length];
  while (from < to && isBlank(value[from])) from++;
  while (from < to && isBlank(value[to - 1])) to--;
  return value.slice(from, to);
}

function isBlank(character: string | undefined): boolean {
  return character === " " || character === "\t";
}

/** Bun's encoder uses a header table of the default size, even if the client has asked for a smaller one. */
export function mustAvoidTable(session: ServerHttp2Stream["session"]): boolean {
  if (!process.versions.bun) return false;
  return (session?.remoteSettings.headerTableSize ?? DEFAULT_TABLE_BYTES) < DEFAULT_TABLE_BYTES;
}

/** Calls `send` with the fields in a form that the library gets right. */
export function sendFields(
  stream: ServerHttp2Stream,
  fields: OutgoingHttpHeaders,
  send: (fields: OutgoingHttpHeaders) => void,
): void {
  if (mustAvoidTable(stream.session)) {
    // Sensitive fields are kept out of the table. The library adds `date` by itself.
    const { sensitiveHeaders } = process.getBuiltinModule("node:http2");
    send({ ...fields, [sensitiveHeaders]: [...Object.keys(fields), "date"] });
    return;
  }
  try {
    send(fields);
  } catch (error) {
    // A Node without the option `strictSingleValueFields` refuses to repeat some fields, such as `etag`.
    if ((error as NodeJS.ErrnoException).code !== "ERR_HTTP2_HEADER_SINGLE_VALUE") throw error;
    const joined = Object.entries(fields).map(([name, value]) => [
      name,
      Array.isArray(value) && name !== "set-cookie" ? value.join(", ") : value,
    ]);
    send(Object.fromEntries(joined));
  }
}
