// Makes a reply of a Fetch `Response`.
//
// The headers of one that came from `fetch()` describe how it travelled, not what it now holds: the runtime
// may have inflated the body and left `Content-Encoding` and `Content-Length` as they were. Which codings it
// inflates varies, and `new Response(fetched.body, fetched)` carries such headers too. So the first bytes decide.
import { append, dict, NO_BYTES, type Reply, type ReplyHeaders, utf8Bytes } from "@wirebin/core";
import { toBody } from "./reply-body.ts";

type Pieces = AsyncIterable<Uint8Array | string>;

/** These were about another connection. */
const HOP_BY_HOP = /^(connection|keep-alive|proxy-connection|te|trailer|transfer-encoding|upgrade)$/;

/** The bytes with which each coding starts. Brotli has none. */
const SIGNATURES: ReadonlyMap<string, readonly number[]> = new Map([
  ["gzip", [0x1f, 0x8b]],
  ["x-gzip", [0x1f, 0x8b]],
  ["zstd", [0x28, 0xb5, 0x2f, 0xfd]],
]);

/** `source` names the code that returned the response. */
export async function fromResponse(response: Response, source: string): Promise<Reply> {
  const headers: ReplyHeaders = dict();
  response.headers.forEach((value, name) => {
    if (!HOP_BY_HOP.test(name)) append(headers, name, value);
  });
  if (response.bodyUsed || response.body?.locked)
    throw new Error(`${source} returned a Response whose body has been read: make one for each request`);
  const made: Reply = { status: response.status, headers: { ...headers }, body: null, isJson: false };
  const { "content-encoding": codings, "content-length": length } = headers;
  const isFetched = Boolean(response.url);
  if (!isFetched || codings) delete made.headers["content-length"];
  const pieces = toBody(response.body) as Pieces | null;
  if (pieces === null) {
    // The answer to a HEAD. As a stream it is not measured, and so keeps its length.
    if (isFetched && length) made.body = (async function* () {})();
    return made;
  }
  // Bun gives a Response of a string no type.
  if (!isFetched) made.headers["content-type"] ??= "text/plain; charset=utf-8";
  if (!codings) return { ...made, body: pieces };
  const [start, body] = await peek(pieces);
  if (!isEncoded(start, String(codings), isFetched)) delete made.headers["content-encoding"];
  return { ...made, body };
}

/** Whether a body that starts with these bytes still has the last of its codings. */
function isEncoded(start: Uint8Array, codings: string, isFetched: boolean): boolean {
  if (start.length === 0) return false;
  const list = codings.toLowerCase().split(",");
  const last = (list.at(-1) as string).trim();
  if (last === "br") return !(isFetched && list.length === 1) && !isText(start);
  // zlib's header, at each level of compression.
  if (last === "deflate") return start[0] === 0x78 && [0x01, 0x5e, 0x9c, 0xda].includes(start[1] ?? 0x01);
  return (SIGNATURES.get(last) ?? []).every((byte, at) => at >= start.length || start[at] === byte);
}

function isText(start: Uint8Array): boolean {
  const text = new TextDecoder().decode(start.subarray(0, 256), { stream: true });
  return text.length > 1 && !/(?![\t\n\r])[\p{Cc}\ufffd]/u.test(text);
}

/** The first piece of a stream, and the whole stream. */
async function peek(pieces: Pieces): Promise<[Uint8Array, Pieces]> {
  const rest = pieces[Symbol.asyncIterator]();
  let first = await rest.next();
  while (!first.done && first.value.length === 0) first = await rest.next();
  const unread = [first];
  const whole: AsyncIterator<Uint8Array | string> = {
    next: async () => unread.pop() ?? rest.next(),
    return: async () => (await rest.return?.()) ?? { done: true, value: undefined },
  };
  const start = first.done ? NO_BYTES : first.value;
  return [typeof start === "string" ? utf8Bytes(start) : start, { [Symbol.asyncIterator]: () => whole }];
}
