// Bounds the memory that all request bodies hold together (--max-buffered). Each request has a claim,
// which grows with its body, or with what that inflates to, and is released once it has been answered.
// A claim that does not fit is refused at once rather than queued, since waiting would hold memory too.
import { HttpError } from "./errors.ts";

/** A body up to this size is read in one go and not counted: it costs little more than its connection. */
export const SMALL_BODY = 64 * 1024;

/** One request's share of the budget. */
export interface Claim {
  claimed: number;
  /** Its reply is out, so nothing would release a further claim. */
  isAnswered?: boolean;
}

export class BodyBudget {
  private readonly maxBytes: number;
  private used = 0;

  constructor(maxBytes: number) {
    this.maxBytes = maxBytes;
  }

  /** Bytes of the budget that are in use. */
  get buffered(): number {
    return this.used;
  }

  /** Raises a claim to `size`, or throws a 503. One request alone may always pass the budget. */
  claim(claim: Claim, size: number): void {
    const more = size - claim.claimed;
    if (size <= SMALL_BODY || more <= 0 || claim.isAnswered) return;
    if (this.used > claim.claimed && this.used + more > this.maxBytes) {
      const message = `The server holds ${this.maxBytes} bytes of bodies at most (--max-buffered); try again`;
      throw new HttpError(503, message, { headers: { "retry-after": "1" } });
    }
    this.used += more;
    claim.claimed = size;
  }

  release(claim: Claim): void {
    this.used -= claim.claimed;
    claim.claimed = 0;
  }
}
