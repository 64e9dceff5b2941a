import { latin1Text, NO_BYTES } from "@wirebin/core";

/** A reading step. It yields what it awaits, such as "12 of 40 body bytes", until more bytes come. */
export type Reading<T> = Generator<string, T, void>;

/** Takes the pieces of a streamed body. */
export type Sink = (piece: Uint8Array) => void;

const [LF, CR] = [0x0a, 0x0d];

/** What cannot be read on. The message never quotes the request, because it goes into the log. */
export class Refusal extends Error {
  readonly status: number;
  readonly offset: number;

  constructor(status: number, message: string, offset: number) {
    super(message);
    this.status = status;
    this.offset = offset;
  }
}

export interface Line {
  /** Without its ending; one character per byte. */
  readonly text: string;
  readonly offset: number;
  readonly endsInBareLf: boolean;
}

/** The bytes of a connection, from the start of the current request on. Offsets count from there. */
export class Input {
  /** How far the request has been read. */
  offset: number = 0;
  private buffer: Uint8Array = NO_BYTES;
  /** The offset of the buffer's first byte. It is 0 unless bytes have been dropped. */
  private start = 0;
  private end = 0;

  /** How many bytes have come since the request began. */
  get length(): number {
    return this.end;
  }

  /** How many of them it still holds. */
  get held(): number {
    return this.end - this.start;
  }

  /** The bytes must not change afterwards. */
  push(bytes: Uint8Array): void {
    const { held } = this;
    if (held === 0) this.buffer = bytes;
    else {
      if (held + bytes.length > this.buffer.length) {
        // Doubling keeps the copying linear, also when bytes come one at a time.
        const grown = new Uint8Array(Math.max(held * 2, held + bytes.length));
        grown.set(this.slice(this.start, this.end));
        this.buffer = grown;
      }
      this.buffer.set(bytes, held);
    }
    this.end += bytes.length;
  }

  /** A view that stays valid: bytes are never overwritten. It ends where the input does, at the latest. */
  slice(from: number, to: number): Uint8Array {
    const [first, last] = [from - this.start, Math.min(to, this.end) - this.start];
    return first === 0 && last === this.buffer.length ? this.buffer : this.buffer.subarray(first, last);
  }

  /** Lets go of what has been read. */
  drop(): void {
    this.buffer = this.offset === this.end ? NO_BYTES : this.buffer.subarray(this.offset - this.start);
    this.start = this.offset;
  }

  /** Lets the next request begin where this one ended. */
  restart(): void {
    this.drop();
    this.end -= this.offset;
    this.start = this.offset = 0;
  }

  /** The byte at an offset, once it has come. */
  *byteAt(offset: number, awaited: string): Reading<number> {
    while (offset >= this.end) yield awaited;
    return this.buffer[offset - this.start] as number;
  }

  /** Whether these bytes are next. It waits only while they still might be. */
  *startsWith(expected: string, awaited: string): Reading<boolean> {
    for (let at = 0; at < expected.length; at++) {
      if ((yield* this.byteAt(this.offset + at, awaited)) !== expected.charCodeAt(at)) return false;
    }
    return true;
  }

  *take(count: number, what: string): Reading<Uint8Array> {
    while (this.end - this.offset < count) yield `${this.end - this.offset} of ${count} ${what}`;
    this.offset += count;
    return this.slice(this.offset - count, this.offset);
  }

  /** Like `take`, but hands the bytes on as they come, and keeps none. */
  *pass(count: number, what: string, sink: Sink): Reading<void> {
    for (let left = count; left > 0; ) {
      const size = Math.min(left, this.end - this.offset);
      if (size === 0) yield `${count - left} of ${count} ${what}`;
      else {
        sink(yield* this.take(size, what));
        this.drop();
        left -= size;
      }
    }
  }

  /** The next line, or undefined if it would not end before the offset `limit`. */
  *line(limit: number, awaited: string): Reading<Line | undefined> {
    const { offset } = this;
    let from = offset;
    let found = this.slice(from, limit).indexOf(LF);
    while (found === -1) {
      if (this.end >= limit) return undefined;
      from = this.end;
      yield awaited;
      found = this.slice(from, limit).indexOf(LF);
    }
    const end = from + found;
    this.offset = end + 1;
    const endsInBareLf = end === offset || this.buffer[end - 1 - this.start] !== CR;
    return { text: latin1Text(this.slice(offset, endsInBareLf ? end : end - 1)), offset, endsInBareLf };
  }
}
