// Answers together the requests that arrive in one turn of the event loop.
//
// Left alone, a busy server reads, answers and writes for one connection after another. Each system call then
// evicts the code that answers from the CPU's caches, and each reply has to wake its client anew. So what is
// read waits for the end of the turn. Then all requests are answered, and after that all replies are written.
// Nothing waits for a later turn, and a connection's events keep their order.
import type { TransportEvents } from "./transport.ts";

/** A reply waits for at most so many requests of other connections. */
const MAX_BATCH = 64;

/** Runs a task once the I/O events of this turn of the event loop have been handled, as `setImmediate` does. */
export type AfterEvents = (task: () => void) => void;

/** A connection that can put off writing a reply. No event comes between the two calls. */
export interface HoldsReply extends TransportEvents {
  holdReply(): void;
  releaseReply(): void;
}

interface Member {
  readonly connection: HoldsReply;
  unread: Uint8Array | undefined;
}

/** The connections of one port that have bytes waiting. */
export class Batch {
  private readonly afterEvents: AfterEvents;
  private members: Member[] = [];
  private isScheduled = false;

  constructor(afterEvents: AfterEvents) {
    this.afterEvents = afterEvents;
  }

  /** The events to report in place of the connection's own. Each first hands over the bytes that are waiting. */
  eventsFor(connection: HoldsReply): TransportEvents {
    const member: Member = { connection, unread: undefined };
    return {
      data: (bytes) => this.add(member, bytes),
      drain: () => caughtUp(member).drain(),
      end: () => caughtUp(member).end(),
      finish: () => caughtUp(member).finish(),
      close: () => caughtUp(member).close(),
    };
  }

  private add(member: Member, bytes: Uint8Array): void {
    if (member.unread) {
      // A second read in one turn is part of something large, and must be free to pause its sender.
      caughtUp(member).data(bytes);
      return;
    }
    member.unread = bytes;
    if (this.members.push(member) === MAX_BATCH) this.run();
    else if (!this.isScheduled) {
      this.isScheduled = true;
      this.afterEvents(() => {
        this.isScheduled = false;
        this.run();
      });
    }
  }

  private run(): void {
    const { members } = this;
    this.members = [];
    for (const member of members) {
      member.connection.holdReply();
      caughtUp(member);
    }
    for (const { connection } of members) connection.releaseReply();
  }
}

function caughtUp(member: Member): HoldsReply {
  const { connection, unread } = member;
  member.unread = undefined;
  if (unread) connection.data(unread);
  return connection;
}
