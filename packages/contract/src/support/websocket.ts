import { on, once } from "node:events";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import type { Client } from "./client.ts";

export interface TestSocket {
  readonly socket: WebSocket;
  readonly closed: Promise<number>;
  /** The next message: a string for text, and bytes for binary. */
  next(): Promise<string | Buffer>;
}

/** Opens a WebSocket that lasts until the end of the test. */
export async function openSocket(
  client: Client,
  target: string,
  protocols: string[] = [],
  headers: Record<string, string> = {},
): Promise<TestSocket> {
  const socket = new WebSocket(client.url.replace("http", "ws") + target, protocols, {
    headers,
    ca: client.ca,
  });
  onTestFinished(() => socket.terminate());
  const messages = on(socket, "message");
  const closed = new Promise<number>((resolve) => socket.on("close", resolve).on("error", () => {}));
  await once(socket, "open");
  const next = (): Promise<string | Buffer> =>
    messages.next().then(({ value: [data, isBinary] = [] }) => (isBinary ? data : String(data)));
  return { socket, closed, next };
}
