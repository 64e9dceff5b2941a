// Published as `wirebin/fetch`.
import { EmbeddedApp } from "./embedded-app.ts";
import type { EmbedOptions, Lifecycle } from "./types.ts";

export type { EmbedOptions };

export interface FetchHandler extends Lifecycle {
  /** `connection` tells of the peer: what `Deno.serve` or `Bun.serve` passes, or `{ peerAddress }`. */
  (request: Request, connection?: unknown): Promise<Response>;
}

/** wirebin's endpoints as a function from `Request` to `Response`. */
export function wirebin(options: EmbedOptions = {}): FetchHandler {
  const embedded = new EmbeddedApp("fetch", options);
  return Object.assign((request: Request, connection?: unknown) => embedded.answer(request, connection), {
    ready: () => embedded.ready(),
    stop: () => embedded.stop(),
  });
}
