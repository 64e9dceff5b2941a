import { base64, utf8Bytes, utf8Text } from "./bytes.ts";

/** How many bytes of input make one segment. A multiple of three, so that Base64 needs no padding between. */
export const SEGMENT_BYTES = 96 * 1024;

const encoder = new TextEncoder();

/** A stretch of output whose size is known before it is written. */
export interface Segment {
  readonly size: number;
  /** Fills a target of exactly `size` bytes. */
  write(target: Uint8Array): void;
}

/** A long UTF-8 text that is written only when it is wanted: in pieces or whole, and any number of times. */
export class SegmentedText implements AsyncIterable<Uint8Array> {
  /** In bytes. */
  readonly size: number;
  private readonly segments: readonly Segment[];

  constructor(segments: readonly Segment[]) {
    this.segments = segments;
    this.size = segments.reduce((sum, { size }) => sum + size, 0);
  }

  /** By default each piece has a buffer of its own, which its reader may keep. */
  *pieces(allocate = (size: number): Uint8Array => new Uint8Array(size)): Generator<Uint8Array, void> {
    for (const { size, write } of this.segments) {
      const piece = allocate(size);
      write(piece);
      yield piece;
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    yield* this.pieces();
  }

  bytes(): Uint8Array {
    const whole = new Uint8Array(this.size);
    let at = 0;
    for (const { size, write } of this.segments) {
      write(whole.subarray(at, at + size));
      at += size;
    }
    return whole;
  }

  toString(): string {
    return utf8Text(this.bytes()) as string;
  }
}

/** Bytes as they are, or a text as UTF-8. */
export function plainSegments(content: Uint8Array | string): Segment[] {
  return slices(typeof content === "string" ? utf8Bytes(content) : content).map((slice) => ({
    size: slice.length,
    write: (target) => target.set(slice),
  }));
}

/** Bytes as standard, padded Base64. */
export function base64Segments(bytes: Uint8Array): Segment[] {
  return slices(bytes).map((slice) => ({
    size: Math.ceil(slice.length / 3) * 4,
    write: (target) => void encoder.encodeInto(base64(slice), target),
  }));
}

function slices(bytes: Uint8Array): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / SEGMENT_BYTES) }, (_, index) =>
    bytes.subarray(index * SEGMENT_BYTES, (index + 1) * SEGMENT_BYTES),
  );
}
