import { HttpError } from "@wirebin/core";
import { isObject } from "@wirebin/input";
import type { Handler } from "./middleware-chain.ts";
import type { Step } from "./needs.ts";
import { expectReply, isAnswer } from "./to-reply.ts";

/** Runs the handler only if each guard in turn gives a truthy value that is neither an error nor a reply. */
export function guarded(handler: Handler, guards: readonly Step[], label: string): Handler {
  const source = `A guard of ${label}`;
  return async (request) => {
    for (const guard of guards) {
      const result = await guard(request);
      if (result === true) continue;
      if (!result) throw new HttpError(403, "Forbidden");
      if (isAnswer(result)) return expectReply(result, source);
      // As with `guards: [hasRole]` for `guards: [hasRole("admin")]`, which has checked nothing.
      if (typeof result === "function" || (isObject(result) && result.kind === "extractor"))
        throw new Error(`${source} returned another guard: list the result of calling it`);
    }
    return handler(request);
  };
}
