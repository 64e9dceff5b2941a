import { utf8Bytes } from "@wirebin/core";
import type { WriteTo } from "@wirebin/server";

const queues: Record<"stdout" | "stderr", Promise<unknown>> = {
  stdout: Promise.resolve(),
  stderr: Promise.resolve(),
};

/** Not `process.stdout`, which on Deno stops the whole server while its pipe is full. */
export const write: WriteTo = (name, text) => {
  const bytes = utf8Bytes(text);
  const written = queues[name].then(async () => {
    for (let at = 0; at < bytes.length; ) at += await Deno[name].write(bytes.subarray(at));
  });
  queues[name] = written.catch(() => {});
  return written;
};
