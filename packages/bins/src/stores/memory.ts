import { utf8Bytes } from "@wirebin/core";
import type { BinReply } from "../schemas.ts";
import { type Bin, type Capture, PAGE_BYTES, type Page, type Store, type StoreOptions } from "./store.ts";

interface Entry {
  bin: Bin;
  readonly captures: (Capture & { readonly size: number })[];
  lastId: number;
  dropped: number;
  bytes: number;
}

const SWEEP_MS = 60_000;

/** Keeps bins until the process ends. */
export class MemoryStore implements Store {
  private readonly options: StoreOptions;
  private readonly entries = new Map<string, Entry>();
  private bytes = 0;
  private sweeper: ReturnType<typeof setInterval> | undefined;

  constructor(options: StoreOptions) {
    this.options = options;
  }

  async start(): Promise<void> {
    this.sweeper = setInterval(() => this.sweep(), SWEEP_MS);
  }

  async stop(): Promise<void> {
    clearInterval(this.sweeper);
  }

  async create(bin: Bin): Promise<"created" | "taken" | "full"> {
    this.sweep();
    if (this.entries.has(bin.id)) return "taken";
    if (this.entries.size >= this.options.maxBins) return "full";
    await this.declare(bin);
    return "created";
  }

  async declare(bin: Bin): Promise<Bin> {
    const entry = this.live(bin.id) ?? { bin, captures: [], lastId: 0, dropped: 0, bytes: 0 };
    entry.bin = { ...bin, reply: entry.bin.reply };
    this.entries.set(bin.id, entry);
    return entry.bin;
  }

  async get(id: string): Promise<Bin | undefined> {
    return this.live(id)?.bin;
  }

  async update(bin: Bin, change: Partial<BinReply>): Promise<Bin | undefined> {
    const entry = this.same(bin);
    if (entry) entry.bin = { ...entry.bin, reply: { ...entry.bin.reply, ...change } };
    return entry?.bin;
  }

  async append(bin: Bin, echo: string): Promise<number | undefined> {
    const { maxBytes, maxRequests, onChange } = this.options;
    const size = utf8Bytes(echo).length;
    if (this.bytes + size > maxBytes) this.sweep();
    const entry = this.same(bin);
    if (!entry) return undefined;
    while (entry.captures.length >= maxRequests) this.dropOldest(entry);
    while (this.bytes > 0 && this.bytes + size > maxBytes) {
      this.dropOldest(
        [...this.entries.values()].reduce((largest, each) => (each.bytes > largest.bytes ? each : largest)),
      );
    }
    entry.captures.push({ id: ++entry.lastId, echo, size });
    this.resize(entry, size);
    onChange(bin.id);
    return entry.lastId;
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
    return { captures, dropped: entry.dropped, hasMore: captures.length < later.length };
  }

  async clear(bin: Bin): Promise<void> {
    const entry = this.same(bin);
    if (!entry) return;
    entry.captures.length = 0;
    entry.dropped = 0;
    this.resize(entry, -entry.bytes);
  }

  async remove(bin: Bin): Promise<void> {
    const entry = this.same(bin);
    if (entry) this.forget(entry);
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
