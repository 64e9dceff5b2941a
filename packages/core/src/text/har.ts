// A capture as an entry of HAR 1.2. The format demands more than a capture knows, so what was not
// recorded is empty or -1, and a comment says so. Fields of our own start with an underscore.
// The server makes its HAR file of these, and the page adds those of captures that only it still has.
import type { Echo } from "../echo/schema.ts";
import type { Outcome } from "../schemas/bins.ts";
import { utf8Bytes } from "./bytes.ts";
import { valuesOf } from "./dict.ts";

type Stored = Echo & Outcome & { version?: string; header_lines?: [name: string, value: string][] };

/** `root` is what precedes the capture's path in the URL that the sender called. */
export function harEntry(id: number, sent: Stored, root: string): object {
  const httpVersion = sent.version ?? "unknown";
  return {
    startedDateTime: sent.timestamp,
    time: 0,
    request: {
      method: sent.method,
      url: urlOf(sent, root),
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

function urlOf({ path, query_string }: Stored, root: string): string {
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
