import { isStream, type ReplyBody } from "@wirebin/core";

/** Ends a body that nobody will read, so that its source can let go of what it holds. */
export function discard(body: ReplyBody): void {
  if (!isStream(body)) return;
  // Nobody waits for this, so a failure has nowhere to go.
  (async () => body[Symbol.asyncIterator]().return?.())().catch(() => {});
}

/**
 * The same pieces, after which `finish` runs, however they end.
 * Not a generator, whose `finally` never runs if the client leaves before the first piece.
 */
export function withFinally<T>(source: AsyncIterable<T>, finish: () => unknown): AsyncIterable<T> {
  const pieces = source[Symbol.asyncIterator]();
  const iterator: AsyncIterator<T> = {
    async next() {
      let result: IteratorResult<T> | undefined;
      try {
        result = await pieces.next();
        return result;
      } finally {
        if (!result || result.done) await finish();
      }
    },
    async return() {
      await Promise.resolve(pieces.return?.()).finally(finish);
      return { done: true, value: undefined };
    },
  };
  return { [Symbol.asyncIterator]: () => iterator };
}
