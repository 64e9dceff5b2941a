/** A fault is named again only after it has stayed away this long. */
const QUIET_MS = 10 * 60_000;

/** What the operator is told of Redis's error replies, by a word in them. */
const EXPLANATIONS: Readonly<Record<string, string>> = {
  READONLY: "Redis is a read-only replica (READONLY); reconnecting until its address leads to a primary",
  OOM: "Redis is past its maxmemory (OOM); captures get a 503, and bins can still be read, cleared and deleted",
  "DB index": "Redis has no database with the number in --store; bin calls get a 503",
};

/** Tells the operator of each fault once, however many calls it fails. */
export class RedisNotices {
  private readonly lastSeen = new Map<string, number>();
  private readonly said = new Set<string>();
  private readonly notify: (message: string) => void;
  private readonly now: () => number;

  constructor(notify: (message: string) => void, now: () => number) {
    this.notify = notify;
    this.now = now;
  }

  /** For what stays as it is, such as a setting of Redis. */
  once(message: string): void {
    if (!this.said.has(message)) this.notify(message);
    this.said.add(message);
  }

  /** Reports an error reply, and gives its cause in a word, which a client may see. */
  errorReply(message: string): string {
    // Redis 6.2 puts words of its own before the error of a command in a script.
    const known = Object.keys(EXPLANATIONS).find((word) => message.includes(word));
    const cause = known ?? message.split(" ", 1).join("");
    if (this.now() - (this.lastSeen.get(cause) ?? Number.NEGATIVE_INFINITY) > QUIET_MS)
      this.notify(EXPLANATIONS[cause] ?? `Redis refused a call (${message}); such calls get a 503`);
    this.lastSeen.set(cause, this.now());
    return cause;
  }
}
