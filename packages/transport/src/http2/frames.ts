// `node:http2` parses and judges all frames. This file only finds where they begin, since the library
// does not tell of single frames. The layout is in RFC 9113, section 4.1.

export const FRAME_HEADER_BYTES = 9;
/** What may be sent on a connection, or on a stream, before the first window update. */
export const INITIAL_WINDOW = 65_535;
const INCREMENT_BYTES = 4;

export const FrameType = {
  data: 0,
  headers: 1,
  reset: 3,
  settings: 4,
  ping: 6,
  goaway: 7,
  windowUpdate: 8,
  continuation: 9,
} as const;

export const FrameFlag = { ack: 1, endStream: 1, endHeaders: 4 } as const;

export interface FrameHeader {
  readonly length: number;
  readonly type: number;
  readonly flags: number;
  readonly streamId: number;
}

export interface FoundFrame extends FrameHeader {
  /** Where it begins in the bytes that were scanned. Negative if its header began in earlier ones. */
  readonly start: number;
  /** What a WINDOW_UPDATE grants, and 0 for any other frame. */
  readonly increment: number;
}

/** Follows one direction of a connection, however its bytes are split. */
export class FrameScanner {
  private readonly header = Buffer.alloc(FRAME_HEADER_BYTES + INCREMENT_BYTES);
  private filled = 0;
  private toSkip: number;

  /** `prefaceBytes` come before the first frame. */
  constructor(prefaceBytes: number = 0) {
    this.toSkip = prefaceBytes;
  }

  /** The frames whose headers end within these bytes. A window update's increment counts as part of its header. */
  scan(bytes: Uint8Array): FoundFrame[] {
    const { header } = this;
    const found: FoundFrame[] = [];
    let at = this.toSkip;
    while (at < bytes.length) {
      header[this.filled++] = bytes[at++] as number;
      if (this.filled < FRAME_HEADER_BYTES) continue;
      const [length, type] = [header.readUIntBE(0, 3), header.readUInt8(3)];
      const hasIncrement = type === FrameType.windowUpdate && length === INCREMENT_BYTES;
      if (hasIncrement && this.filled < header.length) continue;
      const start = at - this.filled;
      found.push({
        length,
        type,
        flags: header.readUInt8(4),
        streamId: header.readUInt32BE(5) & 0x7fffffff,
        start,
        increment: hasIncrement ? header.readUInt32BE(FRAME_HEADER_BYTES) & 0x7fffffff : 0,
      });
      this.filled = 0;
      at = start + FRAME_HEADER_BYTES + length;
    }
    this.toSkip = at - bytes.length;
    return found;
  }
}

export function frameHeaderBytes({ length, type, flags, streamId }: FrameHeader): Uint8Array {
  const bytes = Buffer.alloc(FRAME_HEADER_BYTES);
  bytes.writeUIntBE(length, 0, 3);
  bytes.writeUInt8(type, 3);
  bytes.writeUInt8(flags, 4);
  bytes.writeUInt32BE(streamId, 5);
  return bytes;
}
