import { type AfterEvents, Batch } from "./batch.ts";
import { Connection, type ConnectionOptions } from "./connection.ts";
import { tickInterval } from "./timeouts.ts";
import type { Transport, TransportEvents } from "./transport.ts";

/** The connections of one port, and the one timer that they share. */
export class WireServer {
  private readonly options: ConnectionOptions;
  private readonly connections = new Set<Connection>();
  private readonly batch: Batch;
  private count = 0;
  private ticking: AbortController | undefined;
  private onEmpty: (() => void) | undefined;

  constructor(options: ConnectionOptions, afterEvents: AfterEvents) {
    this.options = options;
    this.batch = new Batch(afterEvents);
  }

  accept(transport: Transport): TransportEvents {
    const connection = new Connection(transport, ++this.count, this.options, () => {
      this.connections.delete(connection);
      if (this.connections.size === 0) this.onEmpty?.();
    });
    this.connections.add(connection);
    if (!this.ticking) void this.keepTime();
    // A TLS handshake may end after the port has closed.
    if (this.onEmpty) queueMicrotask(() => connection.stop());
    return this.batch.eventsFor(connection);
  }

  /** Closes idle connections, and settles when the others have finished their requests. */
  async stop(): Promise<void> {
    await new Promise<void>((resolve) => {
      this.onEmpty = resolve;
      if (this.connections.size === 0) resolve();
      for (const connection of this.connections) connection.stop();
    });
    this.ticking?.abort();
  }

  /** Cuts every connection off. */
  destroy(): void {
    for (const connection of this.connections) connection.destroy();
  }

  private async keepTime(): Promise<void> {
    const { clock, bodyReader } = this.options;
    const interval = tickInterval(bodyReader.limits.readTimeoutMs);
    this.ticking = new AbortController();
    const { signal } = this.ticking;
    let tickedAt = clock.now();
    while (this.connections.size > 0 && !signal.aborted) {
      await clock.sleep(interval, signal).catch(() => {});
      const now = clock.now();
      // The clock may have been set back.
      const ms = Math.max(now - tickedAt, interval);
      tickedAt = now;
      for (const connection of this.connections) connection.tick(ms);
    }
    this.ticking = undefined;
  }
}
