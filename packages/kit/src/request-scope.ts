import { type Awaitable, type HttpRequest, isStream, type Reply, type Upgrade } from "@wirebin/core";
import { withFinally } from "./streams.ts";

/** What the extractors and the per-request providers have yielded for one request. */
export class RequestScope {
  /** By extractor, in the order in which they were asked for. */
  private readonly extracted = new Map<object, unknown>();
  /** By binding. */
  private provided: Map<object, Promise<unknown>> | undefined;
  /** In the order in which they are to run. */
  private readonly stopHooks: (() => unknown)[] = [];

  /** A request gets its scope when it first needs one. */
  static of(request: HttpRequest): RequestScope {
    request.scope ??= new RequestScope();
    return request.scope as RequestScope;
  }

  /** The request's scope, if it has needed one. */
  static find(request: HttpRequest): RequestScope | undefined {
    return request.scope as RequestScope | undefined;
  }

  get extractedCount(): number {
    return this.extracted.size;
  }

  /** An extractor's value. Only the first to ask runs it. */
  extract(extractor: object, run: () => unknown): unknown {
    if (!this.extracted.has(extractor)) this.extracted.set(extractor, run());
    return this.extracted.get(extractor);
  }

  /** Makes all extractors but the first `count` run again when they are next asked for. */
  forgetExtractedAfter(count: number): void {
    for (const extractor of [...this.extracted.keys()].slice(count)) this.extracted.delete(extractor);
  }

  /** A provider's value. It is created once, unless that fails: then a retry creates it anew. */
  provide(binding: object, create: () => Promise<unknown>): Promise<unknown> {
    this.provided ??= new Map();
    const instance =
      this.provided.get(binding) ??
      create().catch((error: unknown) => {
        this.provided?.delete(binding);
        throw error;
      });
    this.provided.set(binding, instance);
    return instance;
  }

  onStop(hook: () => unknown): void {
    this.stopHooks.unshift(hook);
  }

  /** Runs the stop hooks once nothing can use the values: when a stream ends, a socket closes, or else now. */
  stopAfter(reply: Reply, onError: (error: unknown) => void): Awaitable<Reply> {
    if (!this.provided) return reply;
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
    else return stop().then(() => reply);
    return reply;
  }
}
