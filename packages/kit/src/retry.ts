import { type Awaitable, type HttpRequest, isStream, type Reply, type ReplyBody } from "@wirebin/core";
import { RequestScope } from "./request-scope.ts";
import { discard, withFinally } from "./streams.ts";

/** One middleware's calls of `next()` for one request. Each call after the first is a retry. */
export class Attempts {
  private readonly request: HttpRequest;
  private first: Promise<Reply> | undefined;
  /** How many extractors had run before the first attempt. Those keep their values. */
  private extractedBefore = 0;
  /** The bodies of the attempts that have ended. They are noted only once there is a retry. */
  private bodies: Set<ReplyBody> | undefined;
  private isOver = false;

  constructor(request: HttpRequest) {
    this.request = request;
  }

  run(next: (request: HttpRequest) => Awaitable<Reply>): Promise<Reply> {
    const scope = RequestScope.find(this.request);
    if (!this.first) {
      this.extractedBefore = scope?.extractedCount ?? 0;
      this.first = Promise.resolve(next(this.request));
      return this.first;
    }
    if (!this.bodies) this.watch(this.first);
    scope?.forgetExtractedAfter(this.extractedBefore);
    const reply = Promise.resolve(next(this.request));
    this.watch(reply);
    return reply;
  }

  /** After a retry, ends the streams that are not sent. `chosen` is missing if the middleware threw. */
  discardUnused(chosen: Reply | undefined): void {
    const { bodies } = this;
    if (!bodies) return;
    const sent = chosen?.body ?? null;
    const isFromAttempt = bodies.delete(sent);
    const discardOthers = (): void => {
      this.isOver = true;
      bodies.forEach(discard);
    };
    // A stream of the middleware's own may be made of the others, so they last as long as it does.
    if (chosen && isStream(sent) && !isFromAttempt) chosen.body = withFinally(sent, discardOthers);
    else discardOthers();
  }

  private watch(reply: Promise<Reply>): void {
    this.bodies ??= new Set();
    void reply.then(({ body }) => (this.isOver ? discard(body) : this.bodies?.add(body)));
  }
}
