import { reply, SegmentedText } from "@wirebin/core";
import { expect, test } from "vitest";
import { ReplyWriter } from "./reply-writer.ts";

test.for([
  { backlog: 0, buffers: 1 },
  { backlog: 1, buffers: 3 },
])("with $backlog bytes unsent, three segments take $buffers buffers", async ({ backlog, buffers }) => {
  const written = [];
  const transport = { write: (data) => written.push(data) > 0, backlog: () => backlog };
  const segments = [1, 2, 3].map((byte) => ({ size: 4, write: (target) => target.fill(byte) }));
  const response = reply(new SegmentedText(segments), { headers: { "content-length": "12" } });
  const writer = new ReplyWriter(transport, { clock: { now: () => 0 } });
  await writer.send(response, { method: "POST", version: "HTTP/1.1" }, true);
  expect(new Set(written.slice(1).map(({ buffer }) => buffer)).size).toBe(buffers);
});
