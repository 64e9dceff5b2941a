// A capture as an entry of HAR 1.2. The format demands more than a capture knows, so what was not
// recorded is empty or -1, and a comment says so. Fields of our own start with an underscore.
import { type Echo, type FindPublicBase, isHost, type Outcome, utf8Bytes, valuesOf } from "@wirebin/core";
import { withoutJsonView } from "./stored-echo.ts";
import type { Capture } from "./stores/store.ts";

type Stored = Echo & Outcome & { version?: string; header_lines?: [name: string, value: string][] };

/** `ownOrigin` stands in for what the capture does not say of its scheme and host. */
export function harEntry({ id, echo }: Capture, ownOrigin: string, findPublicBase?: FindPublicBase): object {
  const sent: Stored = JSON.parse(withoutJsonView(echo));
  const httpVersion = sent.version ?? "unknown";
  return {
    startedDateTime: sent.timestamp,
    time: 0,
    request: {
      method: sent.method,
      url: urlOf(sent, ownOrigin, findPublicBase),
      httpVersion,
      cookies: pairs(sent.cookies),
      headers: sent.header_lines?.map(([name, value]) => ({ name, value })) ?? pairs(sent.headers),
      queryString: pairs(sent.query),
      postData: postData(sent),
      headersSize: -1,
      bodySize: sent.body_bytes ?? -1,
      comment: sent.warnings?.map(({ message }) => message).join("\n"),
    },
    response: {
      status: sent.reply_status ?? 0,
      statusText: "",
      httpVersion,
      cookies: [],
      headers: [],
      content: { size: 0, mimeType: "x-unknown" },
      redirectURL: "",
      headersSize: -1,
      bodySize: -1,
      comment: "A bin records only the status of its reply",
    },
    cache: {},
    timings: { send: 0, wait: 0, receive: 0, comment: "Not measured" },
    _id: id,
    _reply_fault: sent.reply_fault,
    _signature: sent.signature,
    _check: sent.check,
    _may_differ: sent.may_differ,
  };
}

function pairs(values: object): { name: string; value: string }[] {
  return Object.entries(values).flatMap(([name, all]) => valuesOf(all).map((value) => ({ name, value })));
}

function postData({ headers, body_text, body_base64 }: Stored): object | undefined {
  const { "content-type": mimeType = "" }: Partial<Record<string, string>> = headers;
  if (body_text !== undefined) return { mimeType, text: body_text };
  if (body_base64 === undefined) return undefined;
  return {
    mimeType,
    text: body_base64,
    _encoding: "base64",
    comment: "The body is not text, so this is its Base64",
  };
}

/** The URL that the sender called: the public one, if that is known. */
function urlOf(
  { headers, path, query_string, peer_ip }: Stored,
  ownOrigin: string,
  findPublicBase?: FindPublicBase,
): string {
  const { host = "", "x-forwarded-proto": forwarded = "" }: Partial<Record<string, string>> = headers;
  const [ownScheme = "", ownHost] = ownOrigin.split("://");
  const scheme = /^https?\b/.exec(forwarded)?.[0] ?? ownScheme;
  const base = findPublicBase?.(peer_ip, headers, ownScheme);
  const root = base ? base.origin + base.path : `${scheme}://${isHost(host) ? host : ownHost}`;
  const target = query_string === "" ? path : `${path}?${query_string}`;
  // Escapes only what a URI cannot hold, so that escapes and dot segments stay as they were sent.
  return `${root}${target.replace(/[^\w!$&'()*+,./:;=?@~%-]|%(?![\dA-Fa-f]{2})/gu, percentEncode)}`;
}

function percentEncode(character: string): string {
  return Array.from(
    utf8Bytes(character),
    (byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`,
  ).join("");
}
