import { type HttpRequest, isStream, type Reply, type Upgrade } from "@wirebin/core";
import type { Binding, Container } from "./container.ts";

/** The per-request providers' values for one request. */
export class RequestScope {
  private readonly container: Container;
  private readonly request: HttpRequest;
  private readonly instances = new Map<Binding, Promise<unknown>>();
  /** In the order in which they are to run. */
  private readonly stopHooks: (() => unknown)[] = [];

  constructor(container: Container, request: HttpRequest) {
    this.container = container;
    this.request = request;
  }

  get(binding: Binding): Promise<unknown> {
    const instance = this.instances.get(binding) ?? this.create(binding);
    this.instances.set(binding, instance);
    return instance;
  }

  /** Runs the stop hooks once nothing can use the values: when a stream ends, a socket closes, or else now. */
  async stopAfter(reply: Reply, onError: (error: unknown) => void): Promise<Reply> {
    const stop = async (): Promise<void> => {
      for (const hook of this.stopHooks.splice(0)) await Promise.resolve().then(hook).catch(onError);
    };
    const { body, upgrade } = reply;
    if (upgrade) {
      const close: Upgrade["close"] = (socket, closing) =>
        Promise.resolve()
          .then(() => upgrade.close(socket, closing))
          .finally(stop);
      reply.upgrade = { ...upgrade, close };
    } else if (isStream(body)) reply.body = withFinally(body, stop);
    else await stop();
    return reply;
  }

  private async create({ provider, needs }: Binding): Promise<unknown> {
    const deps: Record<string, unknown> = {};
    for (const [name, need] of needs) {
      deps[name] = need.provider.scope === "request" ? await this.get(need) : this.container.instanceOf(need);
    }
    const instance = await provider.create(deps, this.request);
    await provider.start?.(instance);
    this.stopHooks.unshift(() => provider.stop?.(instance));
    return instance;
  }
}

// Not a generator, whose `finally` never runs if the client leaves before the first piece.
function withFinally<T>(source: AsyncIterable<T>, finish: () => Promise<void>): AsyncIterable<T> {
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
