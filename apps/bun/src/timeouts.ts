// Bun's server has one timeout for a connection, which neither a body's bytes nor a slow reader's progress
// restart. So each request sets it to what it needs.
import { HIDDEN_PROGRESS_TIMEOUTS } from "@wirebin/core";
import type { ServeOptions } from "@wirebin/server";

/** Bun counts in steps of 4 s, up to this. */
const MAX_SECONDS = 255;
const NEVER = 0;

/** In seconds, as Bun takes them. */
export interface Timeouts {
  /** For a head, an idle connection and each piece of a body. */
  readonly idle: number;
  /** For a handler that waits on purpose. */
  readonly wait: number;
  /** For a reply that may fill the kernel's buffers, which then hide the client's progress. */
  readonly send: number;
}

export function timeoutsFor({ readTimeoutMs, maxDelayMs }: ServeOptions): Timeouts {
  // Beyond the core's timeout for bodies, so that its 408 comes first.
  const idle = seconds(readTimeoutMs * 1.25);
  const wait = seconds(Math.max(maxDelayMs, 15_000) + readTimeoutMs);
  const send =
    idle > MAX_SECONDS ? idle : Math.min(seconds(readTimeoutMs * HIDDEN_PROGRESS_TIMEOUTS), MAX_SECONDS);
  return { idle, wait, send };
}

/** Past Bun's limit, only "never" cuts nothing short. */
export function bunTimeout(seconds: number): number {
  return seconds > MAX_SECONDS ? NEVER : seconds;
}

function seconds(ms: number): number {
  return Math.ceil(ms / 1000) + 4;
}
