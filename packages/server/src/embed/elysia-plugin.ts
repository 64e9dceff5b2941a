import type { AnyElysia, Elysia } from "elysia";

/** A function, not an instance, so that it runs on the host's own copy of Elysia. */
export type ElysiaPlugin = <Host extends AnyElysia>(host: Host) => Host;

/** Elysia reads a handler's source to see which of these it has to supply, so destructure them. */
interface ElysiaContext {
  readonly request: Request;
  /** The pattern that matched, with the prefixes of the host and its groups. */
  readonly route: string;
  readonly server: unknown;
}

export interface ElysiaRoute {
  readonly pattern: string;
  /** `ALL` by default. */
  readonly methods?: readonly string[];
  handle(context: ElysiaContext): Response | Promise<Response>;
}

/** Mounts routes in an Elysia app, for the Bun app and `wirebin/elysia` alike. It adds no hook to the host. */
export function elysiaPlugin(
  routes: readonly ElysiaRoute[],
  { ownsHost }: { ownsHost: boolean },
): ElysiaPlugin {
  // The body has to stay unread, so that we see its exact bytes. "none" does that at no cost, but fails
  // every request if the host has an `onParse` hook. A parser that gives a value ends the parsing too.
  const parse = ownsHost ? "none" : () => "unread";
  return (host) => {
    for (const { pattern, methods = ["ALL"], handle } of routes) {
      for (const method of methods)
        (host as Elysia).route(method, pattern, handle, { parse, detail: { hide: true } });
    }
    return host;
  };
}
