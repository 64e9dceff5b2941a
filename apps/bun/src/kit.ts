import { main, type Start, startInProcess } from "@wirebin/server";
import type { Serve } from "@wirebin/server/library";
import { runtime } from "./runtime.ts";

export * from "@wirebin/server/library";
export const serve: Serve = (options) => main(runtime, options);
export const start: Start = (options) => startInProcess(runtime, options);
