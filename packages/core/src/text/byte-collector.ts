import { NO_BYTES } from "./bytes.ts";

/** No more than this is set aside on the strength of an announced size alone. */
const MAX_RESERVED = 256 * 1024 * 1024;

/** Copies chunks into one buffer as they come, so that none has to be kept, however tiny they are. */
export class ByteCollector {
  private readonly expected: number;
  private buffer: Uint8Array = NO_BYTES;
  private size = 0;

  /** With the size that is `expected`, the buffer need not grow. */
  constructor(expected = 0) {
    this.expected = Math.min(expected, MAX_RESERVED);
  }

  /** The first chunk is kept as it is, since it may be the only one. */
  add(chunk: Uint8Array): void {
    const size = this.size + chunk.length;
    if (this.size === 0) this.buffer = chunk;
    else {
      if (size > this.buffer.length) this.grow(size);
      this.buffer.set(chunk, this.size);
    }
    this.size = size;
  }

  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.size);
  }

  private grow(needed: number): void {
    const larger = new Uint8Array(needed <= this.expected ? this.expected : Math.max(needed, this.size * 2));
    larger.set(this.bytes());
    this.buffer = larger;
  }
}
