import type { ShownRequest } from "@wirebin/core";
import { type EventBlock, eventStreamReader } from "@wirebin/core/text/event-stream";

/** Three of the event stream's heartbeats. */
const SILENCE_MS = 45_000;

/** Where a bin is, and what opens it. */
export interface BinAddress {
  /** The server's origin and prefix, without a final slash. */
  readonly base: string;
  readonly prefix: string;
  readonly id: string;
  readonly key: string;
  readonly token: string | undefined;
}

export interface Capture extends ShownRequest {
  readonly id: number;
  readonly sub_path?: string;
}

export interface CaptureList {
  readonly requests: readonly Capture[];
  readonly dropped: number;
  readonly cursor: string;
  readonly more?: true;
}

/** An answer that trying again would not change. */
export class Refusal extends Error {}

/** Why a connection failed, in a word where there is one. */
export function causeOf(error: unknown): string {
  const { code, cause, message } = error as NodeJS.ErrnoException;
  if (cause instanceof Error) return causeOf(cause);
  return typeof code === "string" ? code : message;
}

/** One page of a bin's captures. */
export async function listCaptures(
  bin: BinAddress,
  after: string | number,
  limit: number,
): Promise<CaptureList> {
  const response = await get(bin, `requests?after=${after}&limit=${limit}`, AbortSignal.timeout(SILENCE_MS));
  const list = (await response.json().catch(() => undefined)) as CaptureList | undefined;
  if (!Array.isArray(list?.requests)) throw new Error(`${bin.base} did not answer with a bin's requests`);
  return list;
}

/** The blocks of a bin's event stream, read at the caller's pace, until it ends or falls silent. */
export async function* readEvents(bin: BinAddress, after: string): AsyncGenerator<EventBlock> {
  const connection = new AbortController();
  function unlessSilent<T>(step: Promise<T>): Promise<T> {
    const timer = setTimeout(() => connection.abort(new Error("the server fell silent")), SILENCE_MS);
    return step.finally(() => clearTimeout(timer));
  }
  try {
    const { body } = await unlessSilent(get(bin, `events?after=${after}`, connection.signal));
    if (!body) return;
    const reader = body.getReader();
    const blocksOf = eventStreamReader();
    for (;;) {
      const { done, value } = await unlessSilent(reader.read());
      if (done) return;
      yield* blocksOf(value);
    }
  } finally {
    connection.abort();
  }
}

async function get(
  { base, id, key, token }: BinAddress,
  rest: string,
  signal: AbortSignal,
): Promise<Response> {
  const headers = { "x-wirebin-key": key, ...(token && { "x-wirebin-token": token }) };
  // A redirect would take the key to another host.
  const response = await fetch(`${base}/bins/${id}/${rest}`, { headers, signal, redirect: "manual" }).catch(
    (error) => {
      throw new Error(`Cannot reach ${base}: ${causeOf(error)}`);
    },
  );
  const { status } = response;
  if (status === 200) return response;
  const answer = (await response.json().catch(() => undefined)) as { error?: unknown } | undefined;
  const detail = typeof answer?.error === "string" ? `: ${answer.error}` : "";
  const message = `${base} answered ${status} for bin ${id}${detail}`;
  // A tunnel or proxy whose server is away may answer 404 too, but not in wirebin's words.
  throw detail && status < 500 && status !== 408 && status !== 429
    ? new Refusal(message)
    : new Error(message);
}
