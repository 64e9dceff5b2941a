// Sends a request on a socket of its own. `fetch` would rewrite the path, drop a GET's body, add and
// reorder headers, and use the proxy that HTTP_PROXY names.
import { concatBytes, latin1Text, utf8Bytes } from "@wirebin/core";
import { causeOf } from "./bin-client.ts";
import { connect } from "./connect.ts";
import type { Outgoing } from "./outgoing.ts";

const CONNECT_TIMEOUT_MS = 10_000;
/** Long enough for a look around at a breakpoint. */
const ANSWER_TIMEOUT_MS = 300_000;
const MAX_HEAD_BYTES = 65_536;
/** How long the rest of an answer is read and discarded, so that the target sees no broken connection. */
const DRAIN_MS = 1000;
const FINAL_STATUS = /^(?:HTTP\/1\.\d 1\d\d.*\r?\n(?:.+\r?\n)*\r?\n)*HTTP\/1\.\d ([2-9]\d\d)[ \r\n]/;

export type Outcome =
  | { readonly kind: "answered"; readonly status: number }
  /** If `unreachable`, nothing was sent. If `cut` or `unanswered`, the target may have acted on it. */
  | { readonly kind: "unreachable" | "cut" | "unanswered"; readonly cause: string };

/** Makes one attempt, and never rejects. */
export function send({ method, target, headers, body }: Outgoing, to: URL): Promise<Outcome> {
  const lines = [...headers, ["Connection", "close"]].map(([name, value]) => `${name}: ${value}\r\n`);
  const bytes = concatBytes([utf8Bytes(`${method} ${target} HTTP/1.1\r\n${lines.join("")}\r\n`), body]);
  return new Promise((resolve) => {
    const socket = connect(to, {}, () => {
      isConnected = true;
      allow(ANSWER_TIMEOUT_MS);
      socket.write(bytes);
    });
    let isConnected = false;
    let status: number | undefined;
    let head = "";
    let timer: ReturnType<typeof setTimeout> | undefined;
    const finish = (kind: "cut" | "unanswered", cause: string): void => {
      clearTimeout(timer);
      resolve(status ? { kind: "answered", status } : { kind: isConnected ? kind : "unreachable", cause });
      socket.destroy();
    };
    const allow = (ms: number): void => {
      clearTimeout(timer);
      timer = setTimeout(() => finish("unanswered", `nothing within ${ms / 1000} s`), ms);
    };
    allow(CONNECT_TIMEOUT_MS);
    socket.on("data", (chunk: Uint8Array) => {
      if (status) return;
      head += latin1Text(chunk.subarray(0, MAX_HEAD_BYTES));
      status = Number(FINAL_STATUS.exec(head)?.[1]) || undefined;
      if (status) allow(DRAIN_MS);
      else if (head.length >= MAX_HEAD_BYTES || !"HTTP/1.".startsWith(head.slice(0, 7)))
        finish("unanswered", "what came back is not HTTP/1");
    });
    socket.on("error", (error) => finish("cut", causeOf(error)));
    socket.on("close", () => finish("cut", "the connection closed"));
  });
}

/** What to tell the user. The target's query is left out, since it may hold a secret. */
export function describeOutcome(outcome: Outcome, to: URL): string {
  const target = to.origin + to.pathname;
  if (outcome.kind === "answered") return `${target} answered ${outcome.status}`;
  if (outcome.kind === "unreachable") return `cannot reach ${target} (${outcome.cause})`;
  return `no answer from ${target} (${outcome.cause}), which may have received it`;
}
