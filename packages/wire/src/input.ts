import { latin1Text } from "@wirebin/core";

/** A reading step. It yields what it awaits, such as "12 of 40 body bytes", until more bytes come. */
export type Reading<T> = Generator<string, T, void>;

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
  private buffer = new Uint8Array(0);
  private size = 0;

  /** How many bytes have come since the request began. */
  get length(): number {
    return this.size;
  }

  push(bytes: Uint8Array): void {
    if (this.size + bytes.length > this.buffer.length) {
      // Doubling keeps the copying linear, also when bytes come one at a time.
      const grown = new Uint8Array(Math.max(this.size * 2, this.size + bytes.length));
      grown.set(this.slice(0, this.size));
      this.buffer = grown;
    }
    this.buffer.set(bytes, this.size);
    this.size += bytes.length;
  }

  /** A view that stays valid: bytes are never overwritten. */
  slice(from: number, to: number): Uint8Array {
    return this.buffer.subarray(from, to);
  }

  /** Lets the next request begin where this one ended. */
  restart(): void {
    this.size -= this.offset;
    this.buffer = this.size === 0 ? new Uint8Array(0) : this.buffer.subarray(this.offset);
    this.offset = 0;
  }

  /** The byte at an offset, once it has come. */
  *byteAt(offset: number, awaited: string): Reading<number> {
    while (offset >= this.size) yield awaited;
    return this.buffer[offset] as number;
  }

  /** Whether these bytes are next. It waits only while they still might be. */
  *startsWith(expected: string, awaited: string): Reading<boolean> {
    for (let at = 0; at < expected.length; at++) {
      if ((yield* this.byteAt(this.offset + at, awaited)) !== expected.charCodeAt(at)) return false;
    }
    return true;
  }

  *take(count: number, what: string): Reading<Uint8Array> {
    while (this.size - this.offset < count) yield `${this.size - this.offset} of ${count} ${what}`;
    this.offset += count;
    return this.slice(this.offset - count, this.offset);
  }

  /** The next line, or undefined if it would not end before the offset `limit`. */
  *line(limit: number, awaited: string): Reading<Line | undefined> {
    const { offset } = this;
    let end = offset;
    for (; end >= this.size || this.buffer[end] !== 0x0a; end++) {
      if (end >= limit) return undefined;
      while (end >= this.size) yield awaited;
      if (this.buffer[end] === 0x0a) break;
    }
    if (end >= limit) return undefined;
    this.offset = end + 1;
    const endsInBareLf = end === offset || this.buffer[end - 1] !== 0x0d;
    return { text: latin1Text(this.slice(offset, endsInBareLf ? end : end - 1)), offset, endsInBareLf };
  }
}
