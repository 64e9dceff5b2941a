import { expect, test } from "vitest";
import { eventStreamReader } from "./event-stream.ts";

const STREAM = Buffer.from(
  "retry: 5\n\nid: 1\ndata: é\n\nid: a.1\n\n:\n\nevent: gap\r\ndata: {}\r\n\r\ndata: cut",
);

test.each([1, STREAM.length])("gives whole blocks, from pieces of %i bytes", (size) => {
  const read = eventStreamReader();
  const blocks = [];
  for (let at = 0; at < STREAM.length; at += size) blocks.push(...read(STREAM.subarray(at, at + size)));
  expect(blocks).toEqual([{ retry: 5 }, { id: "1", data: "é" }, { id: "a.1" }, { event: "gap", data: "{}" }]);
});
