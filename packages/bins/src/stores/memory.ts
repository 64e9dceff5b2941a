import type { BinReply, Refusals } from "@wirebin/core";
import { utf8Bytes } from "@wirebin/core";
import { repeat } from "../repeat.ts";
import {
  type Bin,
  type Capture,
  mergeSettings,
  PAGE_BYTES,
  type Page,
  type Settings,
  type Store,
  type StoreOptions,
} from "./store.ts";

interface Entry {
  bin: Bin;
  readonly captures: (Capture & { readonly size: number })[];
  lastId: number;
  dropped: number;
  bytes: number;
  isDeclared: boolean;
}

const SWEEP_MS = 60_000;

function larger(one: Entry, other: Entry): Entry {
  if (one.bytes === other.bytes) return one.bin.id > other.bin.id ? one : other;
  return one.bytes > other.bytes ? one : other;
}

/** Keeps bins until the process ends. */
export class MemoryStore implements Store {
  private readonly options: StoreOptions;
  private readonly entries = new Map<string, Entry>();
  private bytes = 0;
  private stopSweeping: (() => void) | undefined;

  constructor(options: StoreOptions) {
    this.options = options;
  }

  async start(): Promise<void> {
    this.stopSweeping = repeat(() => this.sweep(), SWEEP_MS);
  }

  async stop(): Promise<void> {
    this.stopSweeping?.();
  }

  async create(bin: Bin): Promise<"created" | "taken" | "full"> {
    this.sweep();
    if (this.entries.has(bin.id)) return "taken";
    if (this.entries.size >= this.options.maxBins) return "full";
    this.add(bin);
    return "created";
  }

  async declare(bin: Bin): Promise<Bin> {
    const entry = this.live(bin.id) ?? this.add(bin);
    const isOwn = entry.isDeclared || entry.bin.keyHash === bin.keyHash;
    const { reply, settings } = isOwn ? entry.bin : bin;
    entry.bin = { ...entry.bin, keyHash: bin.keyHash, expiresAt: bin.expiresAt, reply, settings };
    entry.isDeclared = true;
    return entry.bin;
  }

  async get(id: string): Promise<Bin | undefined> {
    return this.live(id)?.bin;
  }

  async update(bin: Bin, change: Partial<BinReply>, settings: Settings = {}): Promise<Bin | undefined> {
    const entry = this.same(bin);
    if (entry)
      entry.bin = {
        ...entry.bin,
        reply: { ...entry.bin.reply, ...change },
        settings: mergeSettings(entry.bin.settings, settings),
      };
    return entry?.bin;
  }

  async append(bin: Bin, echo: string, nextTurn?: string): Promise<number | "full" | "stale" | undefined> {
    const { maxBytes, onChange } = this.options;
    const size = utf8Bytes(echo).length;
    if (this.bytes + size > maxBytes) this.sweep();
    const entry = this.same(bin);
    if (!entry) return undefined;
    if (nextTurn && entry.bin.settings.turn !== bin.settings.turn) return "stale";
    if (!this.makeRoom(entry, size)) return "full";
    if (nextTurn) entry.bin = { ...entry.bin, settings: { ...entry.bin.settings, turn: nextTurn } };
    entry.captures.push({ id: ++entry.lastId, echo, size });
    this.resize(entry, size);
    onChange(bin.id);
    return entry.lastId;
  }

  async addRefusals(bin: Bin, added: Refusals): Promise<void> {
    const entry = this.same(bin);
    if (!entry) return;
    const { count = 0, last = added.last } = entry.bin.refused ?? {};
    const later = last.timestamp > added.last.timestamp ? last : added.last;
    entry.bin = { ...entry.bin, refused: { count: count + added.count, last: later } };
    this.options.onChange(bin.id);
  }

  async list(bin: Bin, after: number, limit: number): Promise<Page | undefined> {
    const entry = this.same(bin);
    if (!entry) return undefined;
    const later = entry.captures.slice(Math.max(0, after - entry.lastId + entry.captures.length));
    const captures: Capture[] = [];
    let bytes = 0;
    for (const { id, echo, size } of later) {
      if (captures.length === limit || bytes >= PAGE_BYTES) break;
      captures.push({ id, echo });
      bytes += size;
    }
    const {
      dropped,
      lastId,
      bin: { life, refused },
    } = entry;
    return { captures, dropped, hasMore: captures.length < later.length, lastId, life, refused };
  }

  async clear(bin: Bin): Promise<void> {
    const entry = this.same(bin);
    if (!entry) return;
    entry.captures.length = 0;
    entry.dropped = 0;
    entry.bin = { ...entry.bin, refused: undefined };
    this.resize(entry, -entry.bytes);
    this.options.onChange(bin.id);
  }

  async remove(bin: Bin): Promise<void> {
    const entry = this.same(bin);
    if (entry) this.forget(entry);
  }

  private add(bin: Bin): Entry {
    const entry = { bin, captures: [], lastId: 0, dropped: 0, bytes: 0, isDeclared: false };
    this.entries.set(bin.id, entry);
    return entry;
  }

  /** Follows the rule at `Store.append`. */
  private makeRoom(entry: Entry, size: number): boolean {
    const { maxBytes, maxRequests } = this.options;
    const isTight = (): boolean => this.bytes + size > maxBytes;
    const others = isTight()
      ? [...this.entries.values()].filter((each) => each !== entry && each.bytes > 0)
      : [];
    const share = Math.floor(maxBytes / (others.length + 1));
    const protectedBytes = others.reduce((sum, { bytes }) => sum + Math.min(bytes, share), 0);
    if (protectedBytes + size > maxBytes) return false;

    while (entry.captures.length >= maxRequests) this.dropOldest(entry);
    while (isTight()) {
      const largest = others.reduce(larger, others[0] ?? entry);
      const isOthersTurn = largest.bytes > share && (entry.bytes === 0 || largest.bytes > entry.bytes + size);
      this.dropOldest(isOthersTurn ? largest : entry);
    }
    return true;
  }

  private live(id: string): Entry | undefined {
    const entry = this.entries.get(id);
    if (!entry || entry.bin.expiresAt > this.options.now()) return entry;
    this.forget(entry);
    return undefined;
  }

  private same(bin: Bin): Entry | undefined {
    const entry = this.live(bin.id);
    return entry?.bin.keyHash === bin.keyHash ? entry : undefined;
  }

  private sweep(): void {
    for (const id of this.entries.keys()) this.live(id);
  }

  private forget(entry: Entry): void {
    this.resize(entry, -entry.bytes);
    this.entries.delete(entry.bin.id);
    this.options.onChange(entry.bin.id);
  }

  private dropOldest(entry: Entry): void {
    entry.dropped++;
    this.resize(entry, -(entry.captures.shift()?.size ?? 0));
  }

  private resize(entry: Entry, change: number): void {
    entry.bytes += change;
    this.bytes += change;
  }
}
