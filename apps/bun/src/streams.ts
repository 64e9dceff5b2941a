import type { WriteTo } from "@wirebin/server";
import type { FileSink } from "bun";

const sinks: Partial<Record<"stdout" | "stderr", FileSink>> = {};

/** Not `process.stderr`: just asking for it loads all of Node's streams, a fifth of the start-up. */
export const write: WriteTo = async (name, text) => {
  sinks[name] ??= Bun[name].writer();
  await Promise.all([sinks[name].write(text), sinks[name].flush()]);
};
