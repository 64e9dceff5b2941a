import {
  BIN_NAME,
  type BinReply,
  type Clock,
  DEFAULT_REPLY,
  type Echo,
  type Hash,
  HttpError,
  hideSenderSecrets,
  type Outcome,
  type Random,
  Redactor,
  SENDER_SECRET_PREFIX,
  safeEqual,
  stringify,
  utf8Bytes,
} from "@wirebin/core";
import { type Token, token } from "@wirebin/kit";
import type { Changes } from "./changes.ts";
import type { Position } from "./cursor.ts";
import type { Recheck } from "./recheck.ts";
import { redactCapture } from "./redact.ts";
import { RefusalQueue } from "./refusals.ts";
import type { Matcher } from "./search.ts";
import type { Bin, Page, Settings, Store, StoreLimits } from "./stores/store.ts";
import { mergeSettings } from "./stores/store.ts";

export interface BinOptions extends StoreLimits {
  readonly lifetimeMs: number;
  readonly redactor: Redactor | undefined;
  /** The server's token. With one, each bin has a sender URL. */
  readonly token: string | undefined;
  /** Keys by the name of their bin. */
  readonly declared: ReadonlyMap<string, string>;
}

interface Parts {
  readonly store: Store;
  readonly changes: Changes;
  readonly recheck: Recheck;
  readonly clock: Clock;
  readonly random: Random;
  readonly hash: Hash;
  readonly stopping: AbortSignal;
}

interface ReadOptions {
  readonly limit: number;
  readonly waitMs: number;
  /** Aborts when the client leaves. */
  readonly left: AbortSignal;
  /** Leaves out the other captures, and moves past them. */
  readonly matches?: Matcher | undefined;
  /** What ends the wait besides a capture. */
  isNews?(reading: Reading): boolean;
}

export interface Reading extends Page {
  /** The position was from an earlier life of the bin, so the page starts at the beginning. */
  readonly isRestarted: boolean;
  /** Where to go on from. */
  readonly next: Required<Position>;
}

/** A cause may quote the request. */
const MAX_CAUSE_LENGTH = 500;
/** A waiter looks again this often, in case a store's announcement was lost. */
const POLL_MS = 5000;
/** A search reads this many captures at a time, and ends after this many pages unless it is still waiting. */
const SEARCH_PAGE = 1000;
const MAX_SEARCH_PAGES = 10;

export const bins: Token<Bins> = token("bins");

/** What the endpoints do with bins, whichever store has them. */
export class Bins {
  readonly store: Store;
  private readonly options: BinOptions;
  private readonly parts: Parts;
  private readonly refusals: RefusalQueue;

  constructor(options: BinOptions, parts: Parts) {
    this.store = parts.store;
    this.options = options;
    this.parts = parts;
    this.refusals = new RefusalQueue(
      async (id, refusals) => this.store.addRefusals(await this.find(id), refusals),
      (id) => options.declared.has(id),
    );
    parts.stopping.addEventListener("abort", () => parts.changes.announce());
  }

  async start(): Promise<void> {
    await this.store.start();
    this.refusals.start();
  }

  async stop(): Promise<void> {
    await this.refusals.stop();
    await this.store.stop();
  }

  async create(
    name: string | undefined,
    reply: BinReply,
    settings: Settings,
  ): Promise<{ bin: Bin; key: string }> {
    const [id, key] = [name ?? this.randomHex(8), this.randomHex(16)];
    const bin = { ...this.fresh(id, key, reply), settings: mergeSettings({}, settings) };
    const outcome = this.options.declared.has(id) ? "taken" : await this.store.create(bin);
    if (outcome === "taken") throw new HttpError(409, `The name ${id} is taken`);
    if (outcome === "full")
      throw new HttpError(507, `There are ${this.options.maxBins} bins already (--max-bins)`);
    return { bin, key };
  }

  /** A declared bin is declared anew at each use, so that it outlasts its lifetime and an emptied store. */
  async find(id: string): Promise<Bin> {
    const key = this.options.declared.get(id);
    if (key !== undefined) return this.store.declare(this.fresh(id, key, DEFAULT_REPLY));
    return existing(BIN_NAME.test(id) ? await this.store.get(id) : undefined);
  }

  /** The bin, for whoever has its key. */
  async open(id: string, key: string | undefined): Promise<Bin> {
    await this.refusals.flush(id);
    const bin = await this.find(id);
    if (key !== undefined && safeEqual(this.hashOf(key), bin.keyHash)) return bin;
    const message = key === undefined ? "Send the bin's key as X-Wirebin-Key" : "That is not this bin's key";
    throw new HttpError(401, message, { headers: { "www-authenticate": 'ApiKey realm="bin"' } });
  }

  /**
   * The secret in a bin's sender URL, if the server has a token. It is derived, not stored, so replicas
   * agree on it and a declared bin keeps it. The token is part of it, since a declared key may be weak.
   */
  senderSecret({ id, keyHash }: Pick<Bin, "id" | "keyHash">): string | undefined {
    const { token } = this.options;
    if (token === undefined) return undefined;
    return SENDER_SECRET_PREFIX + this.hashOf(JSON.stringify(["sender", token, id, keyHash])).slice(0, 32);
  }

  /** The key hash of the bin that a sender URL is for. A wrong secret and a missing bin get the same 401. */
  async admitSender(id: string, secret: string): Promise<string> {
    const fits = (keyHash: string): boolean => safeEqual(secret, this.senderSecret({ id, keyHash }) ?? "");
    const key = this.options.declared.get(id);
    if (key !== undefined && fits(this.hashOf(key))) return this.hashOf(key);
    const stored = BIN_NAME.test(id) ? await this.store.get(id) : undefined;
    if (fits(stored?.keyHash ?? "") && stored && key === undefined) return stored.keyHash;
    throw new HttpError(401, "That is no bin's sender URL; the bin may have expired", {
      headers: { "www-authenticate": 'ApiKey realm="bin"' },
    });
  }

  /** Stores a capture, and gives its id. `Store.append` explains `nextTurn` and "stale". */
  async capture(bin: Bin, described: Echo & Outcome, nextTurn?: string): Promise<number | "stale"> {
    const { maxBytes, redactor } = this.options;
    const senderSecret = this.senderSecret(bin);
    let shown = described;
    if (senderSecret)
      shown = redactCapture(shown, new Redactor(senderSecret), "the secret of the sender URL");
    if (redactor) shown = redactCapture(shown, redactor, "the server's token");
    const echo = stringify(shown);
    if (echo.length * 3 > maxBytes && utf8Bytes(echo).length > maxBytes) {
      throw new HttpError(
        413,
        `This request's echo is larger than all bins may be: ${maxBytes} bytes (--max-bin-bytes)`,
      );
    }
    const id = await this.using(bin, (current) => this.store.append(current, echo, nextTurn));
    if (id !== "full") return id;
    throw new HttpError(
      413,
      `This request's echo is larger than the room that other bins leave of ${maxBytes} bytes (--max-bin-bytes)`,
    );
  }

  /** Counts a request that was refused, if there is such a bin. It neither waits for the store nor fails. */
  countRefusal(id: string, status: number, cause: string, time: number = this.parts.clock.now()): void {
    if (!BIN_NAME.test(id)) return;
    const shown = hideSenderSecrets(this.options.redactor?.message(cause) ?? cause)
      .slice(0, MAX_CAUSE_LENGTH)
      .toWellFormed();
    this.refusals.add(id, { status, cause: shown, timestamp: new Date(time).toISOString() });
  }

  /** The captures after a position. If there are none, it waits for one, until a shutdown at the latest. */
  async read(
    bin: Bin,
    after: Position,
    { limit, waitMs, left, matches, isNews }: ReadOptions,
  ): Promise<Reading> {
    const { changes, clock, recheck } = this.parts;
    const end = clock.now() + waitMs;
    let position = after;
    let isRestarted = false;
    const pageSize = matches ? Math.max(limit, SEARCH_PAGE) : limit;
    for (let pages = 1; ; pages++) {
      // Watching starts before the look, so that no capture slips in between.
      const woken = new AbortController();
      const wake = (): void => woken.abort();
      const unwatch = changes.watch(bin.id, wake);
      left.addEventListener("abort", wake);
      try {
        const page = await this.using(bin, (current) => this.store.list(current, position.id, pageSize));
        const { life, lastId } = page;
        if (position.id > lastId || (position.life ?? life) !== life) {
          position = { life, id: 0 };
          isRestarted = true;
          continue;
        }
        const found = matches ? page.captures.filter(matches) : page.captures;
        const captures = found.slice(0, limit);
        const isCut = captures.length < found.length;
        const next = { life, id: (isCut ? captures : page.captures).at(-1)?.id ?? position.id };
        const reading = { ...page, captures, hasMore: page.hasMore || isCut, isRestarted, next };
        const isDue = clock.now() >= end && (!page.hasMore || pages >= MAX_SEARCH_PAGES);
        if (captures.length > 0)
          return { ...reading, captures: await recheck.current(bin, captures, life, this.senderSecret(bin)) };
        if (isNews?.(reading) || isDue || this.isOver(left)) return reading;
        position = next;
        if (page.hasMore) continue;
        await clock.sleep(Math.min(end - clock.now(), POLL_MS), woken.signal).catch(() => {});
      } finally {
        unwatch();
        left.removeEventListener("abort", wake);
      }
    }
  }

  /** Whether waiting has lost its point, because the client has left or the server is stopping. */
  isOver(left: AbortSignal): boolean {
    return left.aborted || this.parts.stopping.aborted;
  }

  /** Calls the store for a bin. A declared one that has gone since it was found is declared again. */
  private async using<T>(bin: Bin, call: (bin: Bin) => Promise<T | undefined>): Promise<T> {
    const result = await call(bin);
    if (result !== undefined || !this.options.declared.has(bin.id)) return existing(result);
    const retried = await call(await this.find(bin.id));
    if (retried !== undefined) return retried;
    throw new HttpError(503, "The store keeps losing this bin", { headers: { "retry-after": "1" } });
  }

  private fresh(id: string, key: string, reply: BinReply): Bin {
    return {
      id,
      keyHash: this.hashOf(key),
      life: this.randomHex(6),
      reply,
      settings: {},
      expiresAt: this.parts.clock.now() + this.options.lifetimeMs,
    };
  }

  private hashOf(key: string): string {
    return this.parts.hash("SHA-256", utf8Bytes(key));
  }

  randomHex(bytes: number): string {
    return Array.from(this.parts.random.bytes(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("");
  }
}

/** The value, or a 404 for its bin. */
export function existing<T>(value: T | undefined): T {
  if (value === undefined) throw new HttpError(404, "There is no such bin; it may have expired");
  return value;
}
