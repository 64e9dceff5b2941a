import type { BinReply, Refusals } from "@wirebin/core";
import { type Argument, RedisConnection } from "./redis-connection.ts";
import type { Bin, Page, Settings, Store, StoreOptions } from "./store.ts";

/** The life of a bin that was stored without one. */
const DEFAULT_LIFE = "0";
/** What the field of each setting starts with. */
const SETTING = "setting.";

/** Redis gives null for a field that is absent. */
type Field = string | null | undefined;
type Listing = [
  missing: number,
  hasMore: number,
  found: [id: string, echo: string][],
  state: [lastId: string, dropped: string, life: Field, refused: Field, lastRefusal: Field],
];

/** Keeps bins in Redis: over restarts, and shared between replicas. */
export class RedisStore implements Store {
  private readonly options: StoreOptions;
  private readonly connection: RedisConnection;

  constructor(url: string, options: StoreOptions, notify: (message: string) => void) {
    this.options = options;
    this.connection = new RedisConnection(url, options, notify);
  }

  start(): Promise<void> {
    return this.connection.start();
  }

  async stop(): Promise<void> {
    this.connection.stop();
  }

  create(bin: Bin): Promise<"created" | "taken" | "full"> {
    return this.run(
      "create",
      bin,
      bin.expiresAt,
      this.options.maxBins,
      bin.life,
      ...toFields(bin.reply, bin.settings),
    );
  }

  async declare(bin: Bin): Promise<Bin> {
    return toBin(
      bin.id,
      await this.run("declare", bin, bin.expiresAt, 0, bin.life, ...toFields(bin.reply, bin.settings)),
    );
  }

  async get(id: string): Promise<Bin | undefined> {
    const fields = await this.run<string[] | "evicted" | undefined>("get", { id, keyHash: "" });
    if (fields !== "evicted") return fields && toBin(id, fields);
    this.connection.notices.once("Redis has evicted or lost a whole bin; calls to it get a 404");
    return undefined;
  }

  async update(bin: Bin, change: Partial<BinReply>, settings: Settings = {}): Promise<Bin | undefined> {
    const fields = await this.run<string[] | undefined>("update", bin, ...toFields(change, settings));
    return fields && toBin(bin.id, fields);
  }

  append(bin: Bin, echo: string, nextTurn?: string): Promise<number | "full" | "stale" | undefined> {
    const turns = nextTurn ? [JSON.stringify(bin.settings.turn ?? null), JSON.stringify(nextTurn)] : [];
    return this.change("append", bin, echo, this.options.maxRequests, this.options.maxBytes, ...turns);
  }

  addRefusals(bin: Bin, { count, last }: Refusals): Promise<void> {
    return this.change("refuse", bin, count, last.timestamp, JSON.stringify(last));
  }

  async list(bin: Bin, after: number, limit: number): Promise<Page | undefined> {
    const listing = await this.run<Listing | undefined>("list", bin, after, limit);
    if (!listing) return undefined;
    const [missing, hasMore, found, [lastId, dropped, life, refused, lastRefusal]] = listing;
    if (missing > Number(dropped))
      this.connection.notices.once("Redis has evicted or lost captures; their bins count them as dropped");
    return {
      captures: found.map(([id, echo]) => ({ id: Number(id.slice(2)), echo })),
      dropped: missing,
      hasMore: hasMore === 1,
      lastId: Number(lastId),
      life: life || DEFAULT_LIFE,
      refused: toRefusals(refused, lastRefusal),
    };
  }

  clear(bin: Bin): Promise<void> {
    return this.change("clear", bin);
  }

  remove(bin: Bin): Promise<void> {
    return this.change("remove", bin);
  }

  /** Wakes this replica's waiters itself, in case Redis denies it the channel. */
  private async change<T>(operation: string, bin: Bin, ...args: Argument[]): Promise<T> {
    const result = await this.run<T>(operation, bin, ...args);
    this.options.onChange(bin.id);
    return result;
  }

  private async run<T>(
    operation: string,
    { id, keyHash }: Pick<Bin, "id" | "keyHash">,
    ...args: Argument[]
  ): Promise<T> {
    return ((await this.connection.run(operation, this.options.now(), id, keyHash, ...args)) ||
      undefined) as T;
  }
}

function toRefusals(count: Field, last: Field): Refusals | undefined {
  return last ? { count: Number(count), last: JSON.parse(last) } : undefined;
}

/** A field for each part, so that two changes to different parts both last. */
function toFields(reply: Partial<BinReply>, settings: Settings): string[] {
  const prefixed = (prefix: string, parts: object): string[] =>
    Object.entries(parts).flatMap(([name, value]) => [prefix + name, JSON.stringify(value)]);
  return [...prefixed("reply.", reply), ...prefixed(SETTING, settings)];
}

function toBin(id: string, flat: readonly string[]): Bin {
  const fields = new Map(
    flat.flatMap((name, at): [string, string][] => (at % 2 === 0 ? [[name, flat[at + 1] ?? ""]] : [])),
  );
  const parts = ["status", "headers", "body", "delay_ms"].map((name) => [
    name,
    JSON.parse(fields.get(`reply.${name}`) ?? "null"),
  ]);
  const fault = fields.get("reply.fault");
  if (fault) parts.push(["fault", JSON.parse(fault)]);
  const settings = [...fields]
    .filter(([name, json]) => name.startsWith(SETTING) && json !== "null")
    .map(([name, json]) => [name.slice(SETTING.length), JSON.parse(json)]);
  return {
    id,
    settings: Object.fromEntries(settings),
    keyHash: fields.get("key_hash") ?? "",
    life: fields.get("life") ?? DEFAULT_LIFE,
    refused: toRefusals(fields.get("refused"), fields.get("last_refusal")),
    expiresAt: Number(fields.get("expires_at")),
    reply: Object.fromEntries(parts),
  };
}
