import { clientLeft, concatBytes } from "@wirebin/core";

/** Past this many waiting bytes the connection stops reading, which slows the sender down. */
const HIGH_WATER = 256 * 1024;

/** A request's body on its way from the connection to a handler. */
export class BodyStream implements AsyncIterableIterator<Uint8Array> {
  /** Whether a handler has asked for any of it. */
  isWanted: boolean = false;
  private readonly onDemand: () => void;
  private pieces: Uint8Array[] = [];
  private size = 0;
  private outcome: "complete" | Error | undefined;
  private isDiscarding = false;
  private wake: (() => void) | undefined;

  /** `onDemand` hears each time that more may be read. */
  constructor(onDemand: () => void) {
    this.onDemand = onDemand;
  }

  get isFull(): boolean {
    return this.size >= HIGH_WATER;
  }

  push(piece: Uint8Array): void {
    if (this.isDiscarding) return;
    this.pieces.push(piece);
    this.size += piece.length;
    this.wake?.();
  }

  /** The first call counts. */
  end(outcome: "complete" | Error): void {
    this.outcome ??= outcome;
    this.wake?.();
  }

  /** Drops what is waiting and what still comes, so that the connection can get to the next request. */
  discard(): void {
    this.isDiscarding = true;
    this.pieces = [];
    this.size = 0;
    this.wake?.();
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    this.isWanted = true;
    while (this.size === 0) {
      // A body that was dropped must never look complete.
      if (this.isDiscarding) throw clientLeft();
      if (this.outcome === "complete") return { done: true, value: undefined };
      if (this.outcome) throw this.outcome;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        this.onDemand();
      });
    }
    const value = concatBytes(this.pieces);
    this.pieces = [];
    this.size = 0;
    return { done: false, value };
  }

  async return(): Promise<IteratorResult<Uint8Array>> {
    this.discard();
    this.onDemand();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
