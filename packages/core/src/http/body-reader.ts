// Reads request bodies for the whole server. Each piece has to come within the read timeout. A small body of
// known length is left to the engine, if it has a quicker way. Any other is collected chunk by chunk and
// counted against the budget. A large reply holds about as much memory as its request did, so it keeps that
// share until it has been sent.

import type { Clock, Limits } from "../system.ts";
import { ByteCollector } from "../text/byte-collector.ts";
import { plainSegments, SegmentedText } from "../text/segmented-text.ts";
import { BodyBudget, type Claim, SMALL_BODY } from "./body-budget.ts";
import { bodyTooLarge, clientLeft, HttpError } from "./errors.ts";
import type { Incoming, OnProgress } from "./incoming.ts";
import { isStream, type Reply, type ReplyBody } from "./reply.ts";
import { TimeoutPool } from "./timeout-pool.ts";

const TIMEOUTS_PER_REQUEST = 20;
/** How many read timeouts a reply may seem to stand still, where the kernel's buffers hide a client's progress. */
export const HIDDEN_PROGRESS_TIMEOUTS = 20;
/** The reply to a body past this size keeps its share of the budget until it has been sent. */
const HELD_REPLY = 4 * 1024 * 1024;

/**
 * How long a request may take in all, once so many of its bytes have come. Each KiB earns another second, so
 * only a client that drips, and would hold memory and a connection for next to nothing, runs out of time.
 */
export function wholeRequestMs(readTimeoutMs: number, receivedBytes: number): number {
  return readTimeoutMs * TIMEOUTS_PER_REQUEST + Math.floor(receivedBytes / 1024) * 1000;
}

/** Reads bodies for the whole server, within `--max-body`, `--max-buffered` and `--read-timeout`. */
export class BodyReader {
  readonly limits: Limits;
  readonly budget: BodyBudget;
  /** Lets other requests run, in the midst of long work on a body. */
  readonly pause: () => Promise<void>;
  private readonly clock: Clock;
  private readonly timeouts: TimeoutPool;

  constructor(limits: Limits, clock: Clock, pause: () => Promise<void> = async () => {}) {
    this.pause = pause;
    this.limits = limits;
    this.budget = new BodyBudget(limits.maxBufferedBytes);
    this.clock = clock;
    this.timeouts = new TimeoutPool(limits.readTimeoutMs, clock);
  }

  /** The whole body. `length` is undefined if it is not known in advance. */
  read(incoming: Incoming, length: number | undefined, claim: Claim): Promise<Uint8Array> {
    if (length !== undefined && length > this.limits.maxBodyBytes)
      return Promise.reject(bodyTooLarge(this.limits.maxBodyBytes));
    const { bytes } = incoming;
    return bytes && length !== undefined && length <= SMALL_BODY
      ? this.timed((onProgress) => bytes.call(incoming, length, onProgress))
      : this.collect(incoming, length, claim);
  }

  /** The body's chunks, each within the timeout. */
  async *chunks(incoming: Incoming): AsyncGenerator<Uint8Array> {
    const source = incoming.chunks()[Symbol.asyncIterator]();
    try {
      const read = (): Promise<IteratorResult<Uint8Array>> => this.timed(() => source.next());
      for (let next = await read(); !next.done; next = await read()) yield next.value;
    } finally {
      // Not awaited: after a timeout it would queue behind the read that is still waiting.
      source.return?.().catch(() => {});
    }
  }

  /** Releases a claim now or, if the reply is large, once the client has read it. */
  releaseAfterSend(claim: Claim, reply: Reply): Reply {
    const { body } = reply;
    const large = claim.claimed > HELD_REPLY ? segmentedIfLarge(body) : undefined;
    if (large) {
      reply.headers["content-length"] = String(large.size);
      reply.body = this.held(large.pieces(), claim);
      return reply;
    }
    this.budget.release(claim);
    return reply;
  }

  private async collect(incoming: Incoming, length: number | undefined, claim: Claim): Promise<Uint8Array> {
    const { maxBodyBytes } = this.limits;
    const startedAt = this.clock.now();
    const kept = new ByteCollector(length);
    let size = 0;
    this.budget.claim(claim, length ?? 0);
    for await (const chunk of this.chunks(incoming)) {
      size += chunk.length;
      if (size > maxBodyBytes) throw bodyTooLarge(maxBodyBytes);
      if (this.isTooSlow(startedAt, size)) throw stalled();
      this.budget.claim(claim, size);
      kept.add(chunk);
    }
    return kept.bytes();
  }

  private isTooSlow(startedAt: number, size: number): boolean {
    return this.clock.now() - startedAt > wholeRequestMs(this.limits.readTimeoutMs, size);
  }

  // Not a generator, whose `finally` never runs if the client leaves before the first slice.
  private held(
    pieces: Iterator<Uint8Array, void> | undefined,
    claim: Claim,
  ): AsyncIterableIterator<Uint8Array> {
    let rest = pieces;
    const expire = (): void => {
      rest = undefined;
      this.timeouts.cancel(timeout);
      this.budget.release(claim);
    };
    // For an engine that cannot cut off a client that has stopped reading. Any other does so sooner.
    const timeout = this.timeouts.start(expire, HIDDEN_PROGRESS_TIMEOUTS);
    const finish = async (): Promise<IteratorResult<Uint8Array>> => {
      expire();
      return { done: true, value: undefined };
    };
    const slices: AsyncIterableIterator<Uint8Array> = {
      [Symbol.asyncIterator]: () => slices,
      return: finish,
      async next() {
        if (!rest) throw new HttpError(408, "The client stopped reading the reply");
        const { done, value } = rest.next();
        if (done) return finish();
        timeout.age.reset();
        return { done: false, value };
      },
    };
    return slices;
  }

  /** Unless the engine says why a read failed, its connection did, whatever each runtime calls that. */
  private timed<T>(read: (onProgress: OnProgress) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const timeout = this.timeouts.start(() => reject(stalled()));
      let startedAt: number | undefined;
      read((size) => {
        startedAt ??= this.clock.now();
        if (this.isTooSlow(startedAt, size)) reject(stalled());
        else timeout.age.reset();
      }).then(
        (value) => {
          this.timeouts.cancel(timeout);
          resolve(value);
        },
        (error) => {
          this.timeouts.cancel(timeout);
          reject(error instanceof HttpError ? error : clientLeft());
        },
      );
    });
  }
}

function segmentedIfLarge(body: ReplyBody): SegmentedText | undefined {
  if (body instanceof SegmentedText) return body;
  if (body === null || isStream(body) || body.length <= HELD_REPLY) return undefined;
  return new SegmentedText(plainSegments(body));
}

function stalled(): HttpError {
  return new HttpError(408, "The body stalled (--read-timeout)", { headers: { connection: "close" } });
}
