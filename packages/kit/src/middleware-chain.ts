// Runs middleware around a handler, first outermost, and turns errors into replies at each layer, so that
// `next` never rejects and an outer layer, such as the log, sees every reply.
import { type Awaitable, HttpError, type HttpRequest, type Reply } from "@wirebin/core";
import type { ErrorMapper, Middleware } from "./endpoint.ts";
import { Attempts } from "./retry.ts";
import { expectReply, type Sendable } from "./to-reply.ts";

export type Handler = (request: HttpRequest) => Awaitable<Reply>;
/** Gives the reply for an error, and never fails. */
export type Recover = (error: unknown, request: HttpRequest) => Awaitable<Reply>;

/**
 * The server's own kind of middleware, which is not published. Its `next` gives a reply at once if there
 * is one, so a request that need not wait meets no promise. What it returns is not checked.
 */
export interface DirectMiddleware {
  readonly kind: "direct";
  wrap(next: Handler): Handler;
}

/** Declares a `DirectMiddleware`. */
export function direct(wrap: (next: Handler) => Handler): DirectMiddleware {
  return { kind: "direct", wrap };
}

/** A handler that never throws or rejects. `label` names the middleware's owner in errors. */
export function chain(
  layers: readonly (Middleware<Sendable> | DirectMiddleware)[],
  handler: Handler,
  recover: Recover,
  label: string,
): Handler {
  return layers.reduceRight<Handler>(
    (next, layer) => recovering("kind" in layer ? layer.wrap(next) : runLayer(layer, next, label), recover),
    recovering(handler, recover),
  );
}

/** Offers an error to each mapper in turn, then to `last`. What a mapper throws takes the error's place. */
export function mapping(
  mappers: readonly (ErrorMapper | undefined)[],
  last: Recover,
  label: string,
): Recover {
  const present = mappers.filter((mapper) => mapper !== undefined);
  if (present.length === 0) return last;
  return async (thrown, request) => {
    let error = thrown;
    for (const mapError of present) {
      try {
        const result = await mapError(error, request);
        if (result instanceof HttpError) return result.toReply();
        if (result !== undefined) return await expectReply(result, `mapError of ${label}`);
      } catch (replacement) {
        error = replacement;
      }
    }
    return last(error, request);
  };
}

function recovering(handler: Handler, recover: Recover): Handler {
  return (request) => {
    try {
      const reply = handler(request);
      return reply instanceof Promise ? reply.catch((error) => recover(error, request)) : reply;
    } catch (error) {
      return recover(error, request);
    }
  };
}

function runLayer(layer: Middleware<Sendable>, next: Handler, label: string): Handler {
  const source = `Middleware ${layer.name ? `"${layer.name}" ` : ""}of ${label}`;
  return async (request) => {
    const attempts = new Attempts(request);
    let reply: Reply | undefined;
    try {
      const made = expectReply(await layer(request, () => attempts.run(next)), source);
      reply = made instanceof Promise ? await made : made;
      return reply;
    } finally {
      attempts.discardUnused(reply);
    }
  };
}
