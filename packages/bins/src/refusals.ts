import type { Refusals } from "@wirebin/core";
import { HttpError } from "@wirebin/core";
import { repeat } from "./repeat.ts";

/** Anyone can name a bin, so only this many wait for the store, besides the declared ones. */
const MAX_WAITING_BINS = 1000;
const RETRY_MS = 1000;

/** Takes refusals to the store, and holds them while the store is away. */
export class RefusalQueue {
  private readonly waiting = new Map<string, Refusals>();
  private readonly saving = new Map<string, Promise<void>>();
  private readonly save: (id: string, refusals: Refusals) => Promise<void>;
  private readonly isDeclared: (id: string) => boolean;
  private stopRetrying: (() => void) | undefined;

  constructor(save: RefusalQueue["save"], isDeclared: RefusalQueue["isDeclared"]) {
    this.save = save;
    this.isDeclared = isDeclared;
  }

  start(): void {
    this.stopRetrying = repeat(() => this.flushAll(), RETRY_MS);
  }

  async stop(): Promise<void> {
    this.stopRetrying?.();
    await this.flushAll();
  }

  add(id: string, last: Refusals["last"]): void {
    const count = this.waiting.get(id)?.count ?? 0;
    if (count === 0 && this.waiting.size >= MAX_WAITING_BINS && !this.isDeclared(id)) return;
    this.waiting.set(id, { count: count + 1, last });
    if (!this.saving.has(id)) void this.flush(id);
  }

  /** Tries to store what has been added for a bin so far. Never rejects. */
  async flush(id: string): Promise<void> {
    await this.saving.get(id);
    const batch = this.waiting.get(id);
    if (batch && !this.saving.has(id)) {
      const attempt = this.attempt(id, batch).finally(() => this.saving.delete(id));
      this.saving.set(id, attempt);
    }
    await this.saving.get(id);
  }

  private async flushAll(): Promise<void> {
    await Promise.all([...this.waiting.keys()].map((id) => this.flush(id)));
  }

  private async attempt(id: string, batch: Refusals): Promise<void> {
    try {
      await this.save(id, batch);
    } catch (error) {
      // Any other failure, such as a bin that does not exist, would only repeat.
      if (error instanceof HttpError && error.status === 503) return;
    }
    const { count, last } = this.waiting.get(id) ?? batch;
    if (count > batch.count) this.waiting.set(id, { count: count - batch.count, last });
    else this.waiting.delete(id);
  }
}
