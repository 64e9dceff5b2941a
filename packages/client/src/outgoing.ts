// Turns a capture back into a request for another server, and lists how that differs from what was sent.
import { isToken, latin1Bytes, percentDecode, utf8Bytes } from "@wirebin/core";
import type { Capture } from "./bin-client.ts";

export type HeaderLine = readonly [name: string, value: string];

export interface Outgoing {
  readonly method: string;
  /** The path and the query. */
  readonly target: string;
  readonly headers: readonly HeaderLine[];
  readonly body: Uint8Array;
  /** Each way in which this is not, or may not be, what the sender sent. */
  readonly differences: readonly string[];
}

/** These concern one connection only (RFC 9110, 7.6.1), or open our server. */
const NEVER_SENT = new Set([
  ...["connection", "keep-alive", "proxy-connection", "proxy-authenticate", "proxy-authorization", "te"],
  ...["trailer", "transfer-encoding", "upgrade", "http2-settings", "expect", "host"],
  ...["x-wirebin-token", "x-wirebin-key"],
]);
/** What the server stores in place of its token. */
const REDACTED = "[token]";
/** No server decodes a path this often. */
const MAX_DECODINGS = 8;

/** Throws, with the reason, if the capture cannot be sent. `prefix` is that of the bin's server. */
export function toOutgoing(capture: Capture, to: URL, prefix: string): Outgoing {
  if (!isToken(capture.method)) throw new Error("its method is not valid in HTTP");
  const body = bodyOf(capture);
  const subPath = capture.sub_path ?? subPathOf(capture.path, prefix);
  if (mayClimb(subPath)) throw new Error("its sub-path could leave the target's path");
  const path = subPath ? `${to.pathname.replace(/\/$/, "")}/${subPath.replace(/^\//, "")}` : to.pathname;
  const query = [to.search.slice(1), withoutToken(capture.query_string)].filter(Boolean).join("&");
  const target = query ? `${path}?${query}` : path;
  if (/[^!-~\x80-\uffff]/.test(target))
    throw new Error("its path or query has a blank or a control character");

  const lines = endToEndLines(capture);
  const valid = lines.filter(([name, value]) => isToken(name) && !/[\r\n\0]/.test(value));
  const head = [target, ...valid.flat()].join("\n");
  const warned = (code: string): boolean => capture.warnings?.some((each) => each.code === code) ?? false;
  const differences = [
    warned("token_redacted") && `the server's token was redacted from its body, which now has ${REDACTED}`,
    head.includes(REDACTED) &&
      `its target or a header has ${REDACTED}, where the server's token was redacted`,
    valid.length < lines.length && "a header line that HTTP forbids is left out",
    (Boolean(capture.trailers?.length) || warned("trailers_hidden")) && "its trailers are left out",
    /[\x80-\xff]/.test(head) && "letters in its head that may have come as Latin-1 are sent as UTF-8",
  ].filter((difference) => difference !== false);
  const headers = [["Host", to.host] as const, ...withLength(valid, body.length, capture)];
  return { method: capture.method, target, headers, body, differences };
}

function bodyOf({ body_bytes, body_text, body_base64 }: Capture): Uint8Array {
  if (body_bytes === null) throw new Error("the server's runtime hid its body; --engine wire shows it");
  if (body_bytes > 0 && (body_text ?? body_base64) === undefined)
    throw new Error("its body was redacted whole, because it held the server's token");
  return body_base64 === undefined ? utf8Bytes(body_text ?? "") : latin1Bytes(atob(body_base64));
}

/** For a capture that was stored without `sub_path`. */
function subPathOf(path: string, prefix: string): string {
  const rest = path.startsWith(`${prefix}/b/`) ? path.slice(prefix.length) : path;
  const subPath = /\/b\/[^/]+(.*)$/s.exec(rest)?.[1];
  if (subPath === undefined) throw new Error("its path does not show where the bin's URL ends");
  return subPath;
}

/** Whether any server might find a `..` segment: some decode twice, split at `\`, or cut at `;` or NUL. */
function mayClimb(subPath: string): boolean {
  let path = subPath;
  for (let round = 0; round < MAX_DECODINGS; round++) {
    if (/(^|[/\\])\s*\.\s*\.[\s.]*($|[/\\;?#\0])/.test(path)) return true;
    const decoded = path.replace(/%([0-9a-f]{2})/gi, (_, hex) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    );
    if (decoded === path) return false;
    path = decoded;
  }
  return true;
}

function withoutToken(query: string): string {
  const isOurs = (pair: string): boolean => percentDecode(pair.split("=", 1)[0] ?? "") === "wirebin_token";
  return query
    .split("&")
    .filter((pair) => !isOurs(pair))
    .join("&");
}

function endToEndLines({ header_lines, headers }: Capture): HeaderLine[] {
  const joined: Partial<Record<string, string>> = headers;
  const named = (joined.connection ?? "")
    .toLowerCase()
    .split(",")
    .map((name) => name.trim());
  const lines = header_lines ?? Object.entries<string>(headers);
  const isHttp2 = lines.some(([name]) => name === ":method");
  const firstCookie = lines.findIndex(([name]) => name === "cookie");
  return lines.flatMap(([name, value], index): HeaderLine[] => {
    const lower = name.toLowerCase();
    if (name.startsWith(":") || NEVER_SENT.has(lower) || named.includes(lower)) return [];
    // HTTP/2 may split the cookies over several lines, which HTTP/1.1 wants as one.
    if (isHttp2 && name === "cookie") return index === firstCookie ? [[name, joined.cookie ?? value]] : [];
    return [[name, value]];
  });
}

/** One true Content-Length, in the place of the sender's if there was one. */
function withLength(lines: readonly HeaderLine[], length: number, { headers }: Capture): HeaderLine[] {
  const isLength = ([name]: HeaderLine): boolean => name.toLowerCase() === "content-length";
  const at = lines.findIndex(isLength);
  const others = lines.filter((line) => !isLength(line));
  if (at >= 0 || length > 0 || "transfer-encoding" in headers)
    others.splice(at < 0 ? others.length : at, 0, [lines[at]?.[0] ?? "Content-Length", String(length)]);
  return others;
}
