import { CORRUPT_GZIP, FAULT_TEXT, type Fault, utf8Bytes } from "@wirebin/core";
import type { StreamWriter } from "./writer.ts";

/** The faults that can be confined to one stream. The rest would break the other requests of its connection. */
export const STREAM_FAULTS: readonly Fault[] = [
  "reset",
  "close",
  "hang",
  "truncate",
  "cut-chunk",
  "bad-gzip",
];

const PART = utf8Bytes(FAULT_TEXT);
const TEXT = { "content-type": "text/plain", "cache-control": "no-store" };

/** Breaks a stream on purpose. For `hang`, the endpoint has done the waiting. */
export async function actOutFault(fault: Fault, writer: StreamWriter): Promise<void> {
  const { stream } = writer;
  if (fault === "bad-gzip") {
    writer.respond(200, { ...TEXT, "content-encoding": "gzip", "content-length": CORRUPT_GZIP.length });
    await writer.write(CORRUPT_GZIP);
    writer.finish();
    stream.end();
  } else if (fault === "truncate") {
    writer.respond(200, { ...TEXT, "content-length": PART.length * 2 });
    await writer.write(PART);
    writer.finish();
    stream.end();
  } else if (fault === "cut-chunk") {
    writer.respond(200, TEXT);
    await writer.write(PART);
    writer.cut();
  } else {
    // Also for "close" and "hang": Bun's `close(CANCEL)` before a head breaks the whole connection.
    writer.cut();
  }
}
