import type { BinReply } from "../schemas.ts";

/** The version of what a store keeps. A change to it needs a migration from every earlier one. */
export const FORMAT = 1;

export interface Bin {
  readonly id: string;
  /** SHA-256 of the key. It also tells a bin from an earlier one of the same name. */
  readonly keyHash: string;
  readonly reply: BinReply;
  readonly expiresAt: number;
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
  /** Creates a bin whatever the limit, or gives the existing one this key and expiry. */
  declare(bin: Bin): Promise<Bin>;
  get(id: string): Promise<Bin | undefined>;
  /** Changes the given parts of the reply. */
  update(bin: Bin, change: Partial<BinReply>): Promise<Bin | undefined>;
  /** Gives the capture's id. To make room, the oldest captures of the largest bin go. */
  append(bin: Bin, echo: string): Promise<number | undefined>;
  list(bin: Bin, after: number, limit: number): Promise<Page | undefined>;
  clear(bin: Bin): Promise<void>;
  remove(bin: Bin): Promise<void>;
}
