// Sends a request on a socket of its own. `fetch` would rewrite the path, drop a GET's body, add and
// reorder headers, and use the proxy that HTTP_PROXY names.
import type { Target } from "./arguments.ts";
import { type Answer, Connection } from "./http/connection.ts";
import type { Outgoing } from "./outgoing.ts";

/** Long enough for a look around at a breakpoint. */
const ANSWER_TIMEOUT_MS = 300_000;
/** How long the rest of an answer is read, so that the target sees no broken connection. */
const DRAIN_MS = 1000;

export type Outcome =
  | ({ readonly kind: "answered" } & Pick<Answer, "status" | "headers" | "body">)
  /** If `unreachable`, nothing was sent. If `cut` or `unanswered`, the target may have acted on it. */
  | { readonly kind: "unreachable" | "cut" | "unanswered"; readonly cause: string };

/** Makes one attempt, and never rejects. */
export async function send({ method, target, headers, body }: Outgoing, to: Target): Promise<Outcome> {
  const connection = new Connection(to.url, to.connect);
  connection.ignoreWriteErrors();
  const answer = await connection.exchange({
    method,
    target,
    headers: [...headers, ["Connection", "close"]],
    body: [body],
    patienceMs: ANSWER_TIMEOUT_MS,
    bodyPatienceMs: DRAIN_MS,
    sendsOnAfterSuccess: true,
  });
  connection.close();
  if (answer.status > 0 || !answer.failure) return { ...answer, kind: "answered" };
  const { kind, cause, isUnreadable } = answer.failure;
  return { kind: kind === "silent" || isUnreadable ? "unanswered" : kind, cause };
}
