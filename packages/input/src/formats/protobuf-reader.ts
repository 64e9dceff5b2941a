import protobuf from "protobufjs";
import { valueCounter } from "./data.ts";

const VARINT = 0;

/** The reader's methods for packed lists, and the bytes that an item of each takes. */
const PACKED = {
  uint32s: VARINT,
  int32s: VARINT,
  sint32s: VARINT,
  uint64s: VARINT,
  int64s: VARINT,
  sint64s: VARINT,
  bools: VARINT,
  fixed32s: 4,
  sfixed32s: 4,
  floats: 4,
  fixed64s: 8,
  sfixed64s: 8,
  doubles: 8,
} as const;

/** A reader that throws once it has met more values than a body may have. The library has no such limit. */
export function countingReader(bytes: Uint8Array): protobuf.Reader {
  const reader = new protobuf.Reader(bytes);
  const before = (method: keyof typeof PACKED | "tag" | "int32", count: () => void): void => {
    const read = reader[method] as (...rest: unknown[]) => unknown;
    Object.assign(reader, {
      [method](...rest: unknown[]): unknown {
        count();
        return read.apply(reader, rest);
      },
    });
  };
  // An entry of a map has three tags: its own, the key's and the value's.
  before("tag", valueCounter(3));
  // A packed list of a closed enum is read item by item.
  before("int32", valueCounter(2));
  const countItems = valueCounter();
  for (const [method, width] of Object.entries(PACKED)) {
    before(method as keyof typeof PACKED, () => countItems(packedLength(reader, width)));
  }
  return reader;
}

/** How many items the packed list at the reader's position has. */
function packedLength(reader: protobuf.Reader, width: number): number {
  const { pos, buf } = reader;
  const size = reader.uint32();
  const content = buf.subarray(reader.pos, reader.pos + size);
  reader.pos = pos;
  if (width !== VARINT) return Math.floor(content.length / width);
  let items = 0;
  // Only the last byte of a varint has its high bit clear.
  for (let at = 0; at < content.length; at++) if ((content[at] as number) < 0x80) items++;
  return items;
}
