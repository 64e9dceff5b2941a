import { stringify } from "../text/json-text.ts";
import type { Fault } from "./fault.ts";

import type { Upgrade } from "./socket.ts";

/** Lower-case names. An array gives one header line per value. */
export type ReplyHeaders = Record<string, string | string[]>;

/** A stream is pulled as fast as the client reads, and is ended early when the client leaves. */
export type ReplyBody = string | Uint8Array | AsyncIterable<Uint8Array | string> | null;

/** What a handler answers. Middleware may change it, so make a new one for each request. */
export interface Reply {
  status: number;
  headers: ReplyHeaders;
  body: ReplyBody;
  /** The body is compact JSON that may be indented for a reader. */
  isJson: boolean;
  /** @internal Goes into the request's log line. */
  logNote?: string;
  /** @internal Acted out in place of the reply. Only set if the request's `faults` has it. */
  fault?: Fault;
  /** @internal What an HTTP/1.x engine writes for the fault, before it closes the connection. */
  faultBytes?: AsyncIterable<Uint8Array>;
  /** @internal Sent after the body. Only set if the request has `sendsTrailers`. */
  trailers?: ReplyHeaders;
  /** @internal Set on the 101 of a gateway. */
  upgrade?: Upgrade;
}

export interface ReplyOptions {
  status?: number;
  headers?: ReplyHeaders;
}

/** A reply with any body. Text is `text/plain` and the rest is binary, unless a header says otherwise. */
export function reply(body: ReplyBody, { status = 200, headers = {} }: ReplyOptions = {}): Reply {
  const named: ReplyHeaders = {};
  if (body !== null) {
    named["content-type"] =
      typeof body === "string" ? "text/plain; charset=utf-8" : "application/octet-stream";
  }
  for (const [name, value] of Object.entries(headers)) named[name.toLowerCase()] = value;
  return { status, headers: named, body, isJson: false };
}

/** A JSON reply. */
export function json(value: unknown, options: ReplyOptions = {}): Reply {
  const response = jsonText(stringify(value));
  response.status = options.status ?? 200;
  if (options.headers) Object.assign(response.headers, reply(null, options).headers);
  return response;
}

/** A 200 with JSON that is compact text already. */
export function jsonText(text: string): Reply {
  return { status: 200, headers: { "content-type": "application/json" }, body: `${text}\n`, isJson: true };
}

/** Whether a body is made piece by piece. */
export function isStream(body: ReplyBody): body is AsyncIterable<Uint8Array | string> {
  return typeof body === "object" && body !== null && !(body instanceof Uint8Array);
}

/** Adds `X-Wirebin-Capped: <limit>` to a reply that gives less than was asked for. */
export function noteCap(response: Reply, asked: number, given: number): Reply {
  if (given < asked) response.headers["x-wirebin-capped"] = String(given);
  return response;
}
