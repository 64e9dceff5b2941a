import type { About, App } from "@wirebin/core";

/** Longer than proxies keep an idle connection, so that they never reuse one that is being closed. */
export const IDLE_TIMEOUT_MS = 75_000;

export interface ListenOptions {
  readonly host: string;
  readonly port: number;
}

export interface Listener {
  readonly port: number;
  /** Stops accepting, closes idle connections, and settles when the last reply has been sent. */
  close(): Promise<void>;
}

/** All that an app supplies. */
export interface Runtime {
  readonly name: string;
  readonly blindSpots: About["blindSpots"];
  listen(app: App, options: ListenOptions): Promise<Listener>;
}
