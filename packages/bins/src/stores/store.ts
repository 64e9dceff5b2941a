import type { BinReply, Refusals } from "@wirebin/core";

/** The version of what a store keeps. A change to it needs a migration from every earlier one. */
export const FORMAT = 1;

/** A bin's further settings, each a JSON value. A store looks at none but `turn`: see `Store.append`. */
export type Settings = Readonly<Record<string, unknown>>;

/** Replaces the settings that `change` names. Null removes one. */
export function mergeSettings(settings: Settings, change: Settings): Settings {
  return Object.fromEntries(Object.entries({ ...settings, ...change }).filter(([, value]) => value !== null));
}

export interface Bin {
  readonly id: string;
  /** SHA-256 of the key. It also tells a bin from an earlier one of the same name. */
  readonly keyHash: string;
  /** Hex digits that differ each time that a bin of this name starts counting from 1. */
  readonly life: string;
  readonly reply: BinReply;
  readonly settings: Settings;
  readonly expiresAt: number;
  readonly refused?: Refusals | undefined;
}

export interface Capture {
  /** Counts from 1 within its bin, without gaps. */
  readonly id: number;
  /** The echo, as JSON. */
  readonly echo: string;
}

export interface Page {
  readonly captures: readonly Capture[];
  readonly dropped: number;
  readonly hasMore: boolean;
  readonly lastId: number;
  readonly life: string;
  readonly refused: Refusals | undefined;
}

export interface StoreLimits {
  readonly maxBins: number;
  readonly maxRequests: number;
  readonly maxBytes: number;
}

export interface StoreOptions extends StoreLimits {
  now(): number;
  /** Called when a bin may have changed, on any replica; without an id, when any may have. */
  onChange(id?: string): void;
}

/** A page ends with the capture that takes it past this size. */
export const PAGE_BYTES = 16 * 1024 * 1024;

/** Where bins are kept. A method that takes a `Bin` gives undefined if that very bin is gone. */
export interface Store {
  start(): Promise<void>;
  stop(): Promise<void>;
  create(bin: Bin): Promise<"created" | "taken" | "full">;
  /**
   * Creates a bin whatever the limit, or gives the existing one this key and expiry. One that was
   * created with another key, and never declared, gets this reply and these settings too: a stranger
   * set its own.
   */
  declare(bin: Bin): Promise<Bin>;
  get(id: string): Promise<Bin | undefined>;
  /** Changes the given parts of the reply, and the settings as `mergeSettings` does. */
  update(bin: Bin, change: Partial<BinReply>, settings?: Settings): Promise<Bin | undefined>;
  /**
   * Gives the capture's id, or "full" with nothing changed.
   *
   * A bin's fair share is `maxBytes` divided by the bins that hold captures, this one included. To make
   * room, the largest bin's oldest capture goes, again and again, but never one of another bin that is
   * within its share. This bin is measured with the new capture, and goes first in a tie; among others,
   * the last by name does. It is "full" if the capture would not fit with this bin empty and every
   * other cut to its share.
   *
   * With `nextTurn`, the capture takes a turn in a sequence of replies. If the stored setting `turn` is
   * no longer that of `bin`, the result is "stale" with nothing changed. Otherwise it becomes `nextTurn`,
   * in the same atomic step that stores the capture.
   */
  append(bin: Bin, echo: string, nextTurn?: string): Promise<number | "full" | "stale" | undefined>;
  /** Adds to the count, and keeps the later of the two last refusals. */
  addRefusals(bin: Bin, refusals: Refusals): Promise<void>;
  list(bin: Bin, after: number, limit: number): Promise<Page | undefined>;
  /** Also resets the counts of dropped and refused captures. */
  clear(bin: Bin): Promise<void>;
  remove(bin: Bin): Promise<void>;
}
