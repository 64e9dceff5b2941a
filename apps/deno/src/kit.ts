import { main } from "@wirebin/server";
import type { Serve } from "@wirebin/server/kit";
import { runtime } from "./runtime.ts";

export * from "@wirebin/server/kit";
export const serve: Serve = (options) => main(runtime, options);
