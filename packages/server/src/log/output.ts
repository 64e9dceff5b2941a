/** Writes text, and settles when the reader has taken it. */
export type Write = (text: string) => Promise<unknown>;

const FLUSH_MS = 10;
/** Characters held for a reader that is behind. Past this, lines are dropped and counted. */
const MAX_BACKLOG = 4 * 1024 * 1024;

/** Batches lines into one write at a time, so that a slow or absent reader never holds up a request. */
export class LogOutput {
  private readonly write: Write;
  private readonly notify: (message: string) => void;
  private backlog = "";
  private dropped = 0;
  private isBroken = false;
  private draining: Promise<void> | undefined;

  constructor(write: Write, notify: (message: string) => void) {
    this.write = write;
    this.notify = notify;
  }

  line(text: string): void {
    if (this.isBroken) return;
    if (this.backlog.length >= MAX_BACKLOG) this.dropped++;
    else this.backlog += `${text}\n`;
    this.draining ??= this.drain();
  }

  /** Settles when every line so far has been written, or cannot be. */
  async flush(): Promise<void> {
    await this.draining;
  }

  private async drain(): Promise<void> {
    try {
      while (this.backlog !== "") {
        if (this.backlog.length < 65_536) await new Promise((resolve) => setTimeout(resolve, FLUSH_MS));
        const { backlog, dropped } = this;
        this.backlog = "";
        this.dropped = 0;
        if (dropped > 0) this.notify(`${dropped} log lines dropped: stdout was not read fast enough`);
        await this.write(backlog);
      }
    } catch {
      this.isBroken = true;
      this.backlog = "";
      this.notify("stdout is closed: requests are no longer logged");
    }
    this.draining = undefined;
  }
}
