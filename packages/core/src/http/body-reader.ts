import type { Clock, Limits } from "../system.ts";
import { concatBytes, utf8Bytes } from "../text/bytes.ts";
import { bodyTooLarge, clientLeft, HttpError } from "./errors.ts";
import type { Incoming } from "./incoming.ts";
import { isStream, type Reply } from "./reply.ts";
import { Watches } from "./timeout-pool.ts";

/** A body up to this size is read in one go and not counted: it costs little more than its connection. */
export const SMALL_BODY = 64 * 1024;
/** However steadily it drips, a body that is kept may take this many read timeouts. */
export const TIMEOUTS_PER_REQUEST = 20;
/** The reply to a body past this size keeps its share of the budget until it has been sent. */
const HELD_REPLY = 4 * 1024 * 1024;
const SLICE = 256 * 1024;

/** One request's share of the budget. */
export interface Claim {
  claimed: number;
  /** Its reply is out, so nothing would release a further claim. */
  isAnswered?: boolean;
}

/** Reads bodies for the whole server, within `--max-body`, `--max-buffered` and `--read-timeout`. */
export class Intake {
  readonly limits: Limits;
  private readonly clock: Clock;
  private readonly watches: Watches;
  private used = 0;

  constructor(limits: Limits, clock: Clock) {
    this.limits = limits;
    this.clock = clock;
    this.watches = new Watches(limits.readTimeoutMs, clock);
  }

  /** Bytes of the budget that are in use. */
  get buffered(): number {
    return this.used;
  }

  /** The whole body. `length` is undefined if it is not known in advance. */
  read(incoming: Incoming, length: number | undefined, claim: Claim): Promise<Uint8Array> {
    if (length !== undefined && length > this.limits.maxBodyBytes)
      return Promise.reject(bodyTooLarge(this.limits.maxBodyBytes));
    return length !== undefined && length <= SMALL_BODY
      ? this.timed(incoming.bytes())
      : this.collect(incoming, length, claim);
  }

  /** The body's chunks, each within the timeout. */
  async *chunks(incoming: Incoming): AsyncGenerator<Uint8Array> {
    const source = incoming.chunks()[Symbol.asyncIterator]();
    try {
      for (let next = await this.timed(source.next()); !next.done; next = await this.timed(source.next()))
        yield next.value;
    } finally {
      // Not awaited: after a timeout it would queue behind the read that is still waiting.
      source.return?.().catch(() => {});
    }
  }

  /** Raises a claim to `size`, or throws a 503. One request alone may always pass the budget. */
  claim(claim: Claim, size: number): void {
    const more = size - claim.claimed;
    if (size <= SMALL_BODY || more <= 0 || claim.isAnswered) return;
    if (this.used > claim.claimed && this.used + more > this.limits.maxBufferedBytes) {
      const message = `The server holds ${this.limits.maxBufferedBytes} bytes of bodies at most (--max-buffered); try again`;
      throw new HttpError(503, message, { headers: { "retry-after": "1" } });
    }
    this.used += more;
    claim.claimed = size;
  }

  release(claim: Claim): void {
    this.used -= claim.claimed;
    claim.claimed = 0;
  }

  /** Releases a claim now or, if the reply is large, once the client has read it. */
  settle(claim: Claim, reply: Reply): Reply {
    const { body } = reply;
    if (claim.claimed > HELD_REPLY && body !== null && !isStream(body) && body.length > HELD_REPLY) {
      const bytes = typeof body === "string" ? utf8Bytes(body) : body;
      reply.headers["content-length"] = String(bytes.length);
      reply.body = this.held(bytes, claim);
    } else this.release(claim);
    return reply;
  }

  private async collect(incoming: Incoming, length: number | undefined, claim: Claim): Promise<Uint8Array> {
    const { maxBodyBytes, readTimeoutMs } = this.limits;
    const deadline = this.clock.now() + readTimeoutMs * TIMEOUTS_PER_REQUEST;
    const kept: Uint8Array[] = [];
    let size = 0;
    this.claim(claim, length ?? 0);
    for await (const chunk of this.chunks(incoming)) {
      size += chunk.length;
      if (size > maxBodyBytes) throw bodyTooLarge(maxBodyBytes);
      if (this.clock.now() > deadline) throw stalled();
      this.claim(claim, size);
      kept.push(chunk);
    }
    return concatBytes(kept);
  }

  // Not a generator, whose `finally` never runs if the client leaves before the first slice.
  private held(whole: Uint8Array | undefined, claim: Claim): AsyncIterableIterator<Uint8Array> {
    let rest = whole;
    const expire = (): void => {
      rest = undefined;
      this.watches.end(watch);
      this.release(claim);
    };
    const watch = this.watches.start(expire);
    const finish = async (): Promise<IteratorResult<Uint8Array>> => {
      expire();
      return { done: true, value: undefined };
    };
    const slices: AsyncIterableIterator<Uint8Array> = {
      [Symbol.asyncIterator]: () => slices,
      return: finish,
      async next() {
        if (!rest) throw new HttpError(408, "The client stopped reading the reply");
        if (rest.length === 0) return finish();
        // A copy, so that a slice in a runtime's queue does not keep the whole alive.
        const value = new Uint8Array(rest.subarray(0, SLICE));
        rest = rest.subarray(SLICE);
        watch.age = 0;
        return { done: false, value };
      },
    };
    return slices;
  }

  /** A read fails only when its connection does, whatever each runtime calls that. */
  private timed<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const watch = this.watches.start(() => reject(stalled()));
      work.then(
        (value) => {
          this.watches.end(watch);
          resolve(value);
        },
        () => {
          this.watches.end(watch);
          reject(clientLeft());
        },
      );
    });
  }
}

function stalled(): HttpError {
  return new HttpError(408, "The body stalled (--read-timeout)", { headers: { connection: "close" } });
}
