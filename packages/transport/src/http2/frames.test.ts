import { expect, test } from "vitest";
import { FrameScanner, frameHeaderBytes } from "./frames.ts";

const HEADERS = [
  { length: 0, type: 4, flags: 1, streamId: 0 },
  { length: 300, type: 0, flags: 0, streamId: 2 ** 31 - 1 },
  { length: 4, type: 8, flags: 0, streamId: 5 },
  { length: 4, type: 3, flags: 0, streamId: 5 },
];

test("the frames after a preface are found, however the bytes are split", () => {
  const frames = HEADERS.flatMap((header) => [frameHeaderBytes(header), Buffer.alloc(header.length, 3)]);
  const bytes = Buffer.concat([Buffer.alloc(24), ...frames]);
  const expected = [24, 33, 342, 355].map((start, index) => ({
    ...HEADERS[index],
    start,
    increment: index === 2 ? 0x03030303 : 0,
  }));
  for (let size = 1; size <= bytes.length; size++) {
    const scanner = new FrameScanner(24);
    const found = [];
    for (let at = 0; at < bytes.length; at += size)
      found.push(
        ...scanner
          .scan(bytes.subarray(at, at + size))
          .map((frame) => ({ ...frame, start: at + frame.start })),
      );
    expect(found).toEqual(expected);
  }
});
