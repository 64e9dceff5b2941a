import { once } from "node:events";
import {
  type ClientHttp2Session,
  type ClientHttp2Stream,
  connect,
  type IncomingHttpHeaders,
  type SecureClientSessionOptions,
} from "node:http2";
import { onTestFinished } from "vitest";
import type { Target } from "../targets.ts";
import { targetsNamed } from "./expected.ts";

/** The targets whose wire engine speaks HTTP/2. */
export const http2Targets: readonly Target[] = targetsNamed("bun-wire", "node-wire");

/** An HTTP/2 connection that lasts until the end of the test. */
export function http2Session(url: string, options?: SecureClientSessionOptions): ClientHttp2Session {
  const session = connect(url, options).on("error", () => {});
  onTestFinished(() => session.destroy());
  return session;
}

export interface StreamOutcome {
  readonly status: number | undefined;
  readonly headers: IncomingHttpHeaders;
  readonly trailers: IncomingHttpHeaders | undefined;
  readonly bytes: Buffer;
  /** The code that the stream closed with: 0 if all went well. */
  readonly code: number;
}

/** All that a stream gives until it closes. */
export async function outcomeOf(stream: ClientHttp2Stream): Promise<StreamOutcome> {
  const pieces: Buffer[] = [];
  let trailers: IncomingHttpHeaders | undefined;
  stream.on("error", () => {}).on("data", (piece: Buffer) => pieces.push(piece));
  stream.on("trailers", (fields) => {
    trailers = fields;
  });
  const closed = new Promise<undefined>((resolve) => stream.on("close", () => resolve(undefined)));
  const [headers = {}] =
    (await Promise.race([once(stream, "response").catch(() => undefined), closed])) ?? [];
  await closed;
  return {
    status: headers[":status"],
    headers,
    trailers,
    bytes: Buffer.concat(pieces),
    code: stream.rstCode,
  };
}
