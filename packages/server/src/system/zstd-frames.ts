// Bun and Deno give what they have of a zstd frame that is cut short, without an error, and Deno reads
// only the first of several. So the frames are told apart here, by their headers (RFC 8878 §3.1).

const FRAME_MAGIC = 0xfd2fb528;
/** With any value in its lowest four bits. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const RUN_LENGTH_BLOCK = 1;

/** Yields each frame that has content. Throws if the bytes are not a sequence of whole frames. */
export function* zstdFrames(bytes: Uint8Array): Generator<Uint8Array> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let start = 0; start < bytes.length; ) {
    const magic = view.getUint32(start, true);
    const isSkippable = (magic & ~0xf) === SKIPPABLE_MAGIC;
    if (!isSkippable && magic !== FRAME_MAGIC) throw new Error("Not a zstd frame");
    const end = isSkippable ? start + 8 + view.getUint32(start + 4, true) : endOfFrame(view, start);
    if (end > bytes.length) throw new Error("The zstd frame is cut short");
    if (!isSkippable) yield bytes.subarray(start, end);
    start = end;
  }
}

function endOfFrame(view: DataView, start: number): number {
  const flags = view.getUint8(start + 4);
  const isSingleSegment = (flags & 0x20) !== 0;
  const windowBytes = isSingleSegment ? 0 : 1;
  const dictionaryBytes = [0, 1, 2, 4][flags & 3] as number;
  const sizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6] as number;
  const checksumBytes = flags & 4 ? 4 : 0;
  let at = start + 5 + windowBytes + dictionaryBytes + sizeBytes;
  for (let isLast = false; !isLast; ) {
    const header = view.getUint16(at, true) | (view.getUint8(at + 2) << 16);
    isLast = (header & 1) === 1;
    at += 3 + (((header >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : header >> 3);
  }
  return at + checksumBytes;
}
