// Tells from a connection's frames whether its client is taking replies.
//
// Any part of a reply that goes out shows that. But the kernel takes megabytes at once, and then nothing for
// a long time though the client reads on. So a long reply has pings in it, whose answers show that the client
// has got that far. The library is of no help here: a closing session cancels its pings, and Bun's
// `state.remoteWindowSize` is not the connection's window.
import { type FoundFrame, FrameFlag, type FrameHeader, FrameType, INITIAL_WINDOW } from "./frames.ts";

export class Flow {
  private window = INITIAL_WINDOW;
  private unansweredPings = 0;
  private hasProgressed = false;

  /** Whether the connection's flow-control window is used up. */
  get isWindowShut(): boolean {
    return this.window <= 0;
  }

  /** Whether the client has yet to read something that has gone out. */
  get isUnread(): boolean {
    return this.unansweredPings > 0;
  }

  sent({ type, flags, length }: FrameHeader): void {
    if (type === FrameType.ping && !(flags & FrameFlag.ack)) this.unansweredPings++;
    if (type !== FrameType.data) return;
    this.window -= length;
    this.hasProgressed = true;
  }

  received({ type, flags, streamId, increment }: FoundFrame): void {
    if (streamId === 0) this.window += increment;
    if (type !== FrameType.ping || !(flags & FrameFlag.ack) || this.unansweredPings === 0) return;
    this.unansweredPings--;
    this.hasProgressed = true;
  }

  /** Whether the client has taken part of any reply since the last call. */
  takeProgress(): boolean {
    const { hasProgressed } = this;
    this.hasProgressed = false;
    return hasProgressed;
  }
}
