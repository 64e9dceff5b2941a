// Tells from a connection's frames whether its client is taking replies.
//
// Any part of a reply that goes out shows that. But the kernel may take megabytes at once: a whole window, or
// the end of the last reply. The socket is not full then, and nothing more goes out though the client reads on.
// So a long reply has pings in it, whose answers show that the client has got that far. The library is of no
// help here: a closing session cancels its pings, and Bun's `state.remoteWindowSize` is not the connection's.
import { type FoundFrame, FrameFlag, type FrameHeader, FrameType, INITIAL_WINDOW } from "./frames.ts";

export class Flow {
  private window = INITIAL_WINDOW;
  /** What to call as each unanswered ping is answered, oldest first. */
  private readonly awaited: (() => void)[] = [];
  private hasProgressed = false;

  /** Whether the connection's flow-control window is used up. */
  get isWindowShut(): boolean {
    return this.window <= 0;
  }

  /** Whether the client has yet to read something that has gone out. */
  get isUnread(): boolean {
    return this.awaited.length > 0;
  }

  pinged(onAnswer: () => void): void {
    this.awaited.push(onAnswer);
  }

  sent({ type, length }: FrameHeader): void {
    if (type !== FrameType.data) return;
    this.window -= length;
    this.hasProgressed = true;
  }

  received({ type, flags, streamId, increment }: FoundFrame): void {
    if (streamId === 0) this.window += increment;
    if (type !== FrameType.ping || !(flags & FrameFlag.ack) || !this.isUnread) return;
    this.awaited.shift()?.();
    this.hasProgressed = true;
  }

  /** Whether the client has taken part of any reply since the last call. */
  takeProgress(): boolean {
    const { hasProgressed } = this;
    this.hasProgressed = false;
    return hasProgressed;
  }
}
