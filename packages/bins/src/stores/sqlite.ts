import { type BinReply, type Refusals, utf8Bytes } from "@wirebin/core";
import { repeat } from "../repeat.ts";
import { capturesAfter, makeRoom, totalBytes, type Usage } from "./sqlite-captures.ts";
import { SqliteConnection } from "./sqlite-connection.ts";
import { type Bin, mergeSettings, type Page, type Settings, type Store, type StoreOptions } from "./store.ts";

/** A row of `bins` with its row of `configurations`. */
interface Row extends Usage {
  readonly key_hash: string;
  readonly life: string;
  readonly expires_at: number;
  readonly declared: number;
  readonly last_id: number;
  readonly dropped: number;
  readonly refused: string | null;
  readonly reply: string;
  readonly settings: string;
}

const SWEEP_MS = 60_000;
/** Each use of a declared bin renews it, but a write is saved if that adds less than this part of a lifetime. */
const MIN_RENEWAL = 0.001;

/** Keeps bins in a file, over restarts. docs/contributing/store-formats.md describes the format. */
export class SqliteStore implements Store {
  private readonly options: StoreOptions;
  private readonly sql: SqliteConnection;
  private stopSweeping: (() => void) | undefined;

  constructor(path: string, options: StoreOptions, notify: (message: string) => void) {
    this.options = options;
    this.sql = new SqliteConnection(path, notify);
  }

  async start(): Promise<void> {
    this.sql.open();
    // The connection reports a failure, and the next sweep tries again.
    this.stopSweeping = repeat(() => this.sql.write(() => this.sweep()).catch(() => {}), SWEEP_MS);
  }

  async stop(): Promise<void> {
    this.stopSweeping?.();
    this.sql.close();
  }

  create(bin: Bin): Promise<"created" | "taken" | "full"> {
    return this.sql.write(() => {
      this.sweep();
      if (this.live(bin.id)) return "taken";
      if (this.sql.query("SELECT id FROM bins").length >= this.options.maxBins) return "full";
      this.add(bin);
      return "created";
    });
  }

  async declare(bin: Bin): Promise<Bin> {
    const row = this.sql.read(() => this.same(bin));
    if (!row?.declared) return this.sql.write(() => this.declareNow(bin));
    const lifetimeMs = bin.expiresAt - this.options.now();
    if (Math.abs(bin.expiresAt - row.expires_at) < lifetimeMs * MIN_RENEWAL) return toBin(row);
    // On a full disk the bin is not renewed, but can still be read.
    return this.sql.write(() => this.declareNow(bin)).catch(() => toBin(row));
  }

  async get(id: string): Promise<Bin | undefined> {
    const row = this.sql.read(() => this.live(id));
    return row && toBin(row);
  }

  update(bin: Bin, change: Partial<BinReply>, settings: Settings = {}): Promise<Bin | undefined> {
    return this.change(bin, (row) => {
      const stored = toBin(row);
      return this.configure({
        ...stored,
        reply: { ...stored.reply, ...change },
        settings: mergeSettings(stored.settings, settings),
      });
    });
  }

  append(bin: Bin, echo: string, nextTurn?: string): Promise<number | "full" | "stale" | undefined> {
    const size = utf8Bytes(echo).length;
    return this.change(bin, (row) => {
      const stored = nextTurn ? toBin(row) : undefined;
      if (stored && stored.settings.turn !== bin.settings.turn) return "stale";
      if (totalBytes(this.sql) + size > this.options.maxBytes) this.sweep(bin.id);
      if (!makeRoom(this.sql, row, size, this.options)) return "full";
      if (stored) this.configure({ ...stored, settings: { ...stored.settings, turn: nextTurn } });
      const id = row.last_id + 1;
      this.sql.query(
        "INSERT INTO captures (bin, id, bytes, echo) VALUES (?, ?, ?, ?)",
        bin.id,
        id,
        size,
        echo,
      );
      this.sql.query(
        "UPDATE bins SET last_id = ?, kept = kept + 1, bytes = bytes + ? WHERE id = ?",
        id,
        size,
        bin.id,
      );
      return id;
    });
  }

  addRefusals(bin: Bin, added: Refusals): Promise<void> {
    return this.change(bin, (row) => {
      const { count = 0, last = added.last } = toBin(row).refused ?? {};
      const later = last.timestamp > added.last.timestamp ? last : added.last;
      const refused: Refusals = { count: count + added.count, last: later };
      this.sql.query("UPDATE bins SET refused = ? WHERE id = ?", JSON.stringify(refused), bin.id);
    });
  }

  async list(bin: Bin, after: number, limit: number): Promise<Page | undefined> {
    return this.sql.read(() => {
      const row = this.same(bin);
      if (!row) return undefined;
      const { dropped, kept, last_id: lastId, life } = row;
      const captures = capturesAfter(this.sql, bin.id, after, limit);
      const hasMore = captures.length < Math.min(kept, lastId - after);
      return { captures, dropped, hasMore, lastId, life, refused: toBin(row).refused };
    });
  }

  clear(bin: Bin): Promise<void> {
    return this.change(bin, ({ id }) => {
      this.sql.query("DELETE FROM captures WHERE bin = ?", id);
      this.sql.query("UPDATE bins SET kept = 0, bytes = 0, dropped = 0, refused = NULL WHERE id = ?", id);
    });
  }

  remove(bin: Bin): Promise<void> {
    return this.change(bin, ({ id }) => {
      this.sql.query("DELETE FROM bins WHERE id = ?", id);
    });
  }

  /** Changes that very bin, if it is still there, and wakes its waiters after the commit. */
  private async change<T>(bin: Bin, task: (row: Row) => T): Promise<T | undefined> {
    const result = await this.sql.write(() => {
      const row = this.same(bin);
      return row && task(row);
    });
    this.options.onChange(bin.id);
    return result;
  }

  private declareNow(bin: Bin): Bin {
    this.sweep();
    const row = this.live(bin.id);
    if (!row) this.add(bin);
    this.sql.query(
      "UPDATE bins SET key_hash = ?, expires_at = ?, declared = 1 WHERE id = ?",
      bin.keyHash,
      bin.expiresAt,
      bin.id,
    );
    if (!row) return bin;
    const renewed = { ...toBin(row), keyHash: bin.keyHash, expiresAt: bin.expiresAt };
    const isOwn = row.declared || row.key_hash === bin.keyHash;
    return isOwn ? renewed : this.configure({ ...renewed, reply: bin.reply, settings: bin.settings });
  }

  private add(bin: Bin): void {
    // One of this name may have expired since the sweep.
    this.sql.query("DELETE FROM bins WHERE id = ?", bin.id);
    this.sql.query(
      "INSERT INTO bins (id, key_hash, life, expires_at) VALUES (?, ?, ?, ?)",
      bin.id,
      bin.keyHash,
      bin.life,
      bin.expiresAt,
    );
    this.configure(bin);
  }

  /** Stores the bin's reply and settings, and gives the bin back. */
  private configure(bin: Bin): Bin {
    this.sql.query(
      "REPLACE INTO configurations (bin, reply, settings) VALUES (?, ?, ?)",
      bin.id,
      JSON.stringify(bin.reply),
      JSON.stringify(bin.settings),
    );
    return bin;
  }

  private live(id: string): Row | undefined {
    return this.sql.query<Row>(
      "SELECT * FROM bins JOIN configurations ON bin = id WHERE id = ? AND expires_at > ?",
      id,
      this.options.now(),
    )[0];
  }

  private same(bin: Bin): Row | undefined {
    const row = this.live(bin.id);
    return row?.key_hash === bin.keyHash ? row : undefined;
  }

  /** Deletes the expired bins, but not one that is being changed. */
  private sweep(spared: string = ""): void {
    const { now, onChange } = this.options;
    const expired = this.sql.query<{ id: string }>(
      "DELETE FROM bins WHERE expires_at <= ? AND id != ? RETURNING id",
      now(),
      spared,
    );
    for (const { id } of expired) onChange(id);
  }
}

function toBin(row: Row): Bin {
  return {
    id: row.id,
    keyHash: row.key_hash,
    life: row.life,
    expiresAt: row.expires_at,
    reply: JSON.parse(row.reply),
    settings: JSON.parse(row.settings),
    refused: row.refused === null ? undefined : JSON.parse(row.refused),
  };
}
