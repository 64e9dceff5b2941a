import { HttpError } from "@wirebin/core";
import { Redis } from "ioredis";
import type { BinReply } from "../schemas.ts";
import { CHANNEL, SCRIPT } from "./redis-script.ts";
import { type Bin, FORMAT, type Page, type Store, type StoreOptions } from "./store.ts";

/** How long Redis may be silent before it counts as away. */
const TIMEOUT_MS = 2500;
const RETRY_MS = 250;

type Argument = string | number;
type Scripted = Redis & { wirebin(...args: Argument[]): Promise<unknown> };

/** Keeps bins in Redis: over restarts, and shared between replicas. */
export class RedisStore implements Store {
  private readonly options: StoreOptions;
  private readonly client: Scripted;
  private readonly subscriber: Redis;

  constructor(url: string, options: StoreOptions, notify: (message: string) => void) {
    this.options = options;
    this.client = new Redis(url, {
      lazyConnect: true,
      // A call fails at once while Redis is away, and is never sent twice: that could store a capture twice.
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      connectTimeout: TIMEOUT_MS,
      socketTimeout: TIMEOUT_MS,
      retryStrategy: () => RETRY_MS,
      scripts: { wirebin: { lua: SCRIPT, numberOfKeys: 0 } },
    }) as Scripted;
    this.subscriber = this.client.duplicate({ autoResubscribe: false });
    this.subscriber
      .on("error", () => {})
      .on("message", (_channel: string, id: string) => options.onChange(id));
    // What changed in the meantime went unheard, so every waiter looks again.
    this.subscriber.on("ready", () =>
      this.subscriber.subscribe(CHANNEL).then(
        () => options.onChange(),
        () => {},
      ),
    );

    let isAway = false;
    this.client.on("error", (error: NodeJS.ErrnoException) => {
      if (!isAway)
        notify(`Redis is away (${error.code ?? error.message}); bin calls get a 503 until it is back`);
      isAway = true;
    });
    this.client.on("ready", () => {
      if (isAway) notify("Redis is back");
      isAway = false;
    });
  }

  /** Waits for the first attempt only: the rest of the server does not need Redis. */
  async start(): Promise<void> {
    await Promise.allSettled([this.client.connect(), this.subscriber.connect()]);
  }

  async stop(): Promise<void> {
    this.client.disconnect();
    this.subscriber.disconnect();
  }

  create(bin: Bin): Promise<"created" | "taken" | "full"> {
    return this.run("create", bin, bin.expiresAt, this.options.maxBins, ...replyFields(bin.reply));
  }

  async declare(bin: Bin): Promise<Bin> {
    return toBin(bin.id, await this.run("declare", bin, bin.expiresAt, 0, ...replyFields(bin.reply)));
  }

  async get(id: string): Promise<Bin | undefined> {
    const fields = await this.run<string[] | undefined>("get", { id, keyHash: "" });
    return fields && toBin(id, fields);
  }

  async update(bin: Bin, change: Partial<BinReply>): Promise<Bin | undefined> {
    const fields = await this.run<string[] | undefined>("update", bin, ...replyFields(change));
    return fields && toBin(bin.id, fields);
  }

  append(bin: Bin, echo: string): Promise<number | undefined> {
    return this.run("append", bin, echo, this.options.maxRequests, this.options.maxBytes);
  }

  async list(bin: Bin, after: number, limit: number): Promise<Page | undefined> {
    const result = await this.run<[number, number, [string, string][]] | undefined>(
      "list",
      bin,
      after,
      limit,
    );
    if (!result) return undefined;
    const [dropped, hasMore, found] = result;
    return {
      captures: found.map(([id, echo]) => ({ id: Number(id.slice(2)), echo })),
      dropped,
      hasMore: hasMore === 1,
    };
  }

  clear(bin: Bin): Promise<void> {
    return this.run("clear", bin);
  }

  remove(bin: Bin): Promise<void> {
    return this.run("remove", bin);
  }

  private async run<T>(
    operation: string,
    { id, keyHash }: Pick<Bin, "id" | "keyHash">,
    ...args: Argument[]
  ): Promise<T> {
    try {
      return ((await this.client.wirebin(operation, this.options.now(), id, keyHash, ...args)) ||
        undefined) as T;
    } catch (error) {
      const { name, message } = error as Error;
      const format = /FORMAT (\S+)/.exec(message)?.[1];
      if (format)
        throw new HttpError(
          500,
          `This bin is stored in format ${format}, and this version reads ${FORMAT}: upgrade wirebin`,
        );
      const cause =
        name === "ReplyError" ? `refused the call (${message.split(" ", 1)[0]})` : "is not reachable";
      throw new HttpError(503, `The store ${cause}`, { headers: { "retry-after": "1" } });
    }
  }
}

/** A field for each part, so that two changes to different parts both last. */
function replyFields(reply: Partial<BinReply>): string[] {
  return Object.entries(reply).flatMap(([name, value]) => [`reply.${name}`, JSON.stringify(value)]);
}

function toBin(id: string, flat: readonly string[]): Bin {
  const fields = new Map(
    flat.flatMap((name, at): [string, string][] => (at % 2 === 0 ? [[name, flat[at + 1] ?? ""]] : [])),
  );
  const parts = ["status", "headers", "body", "delay_ms"].map((name) => [
    name,
    JSON.parse(fields.get(`reply.${name}`) ?? "null"),
  ]);
  return {
    id,
    keyHash: fields.get("key_hash") ?? "",
    expiresAt: Number(fields.get("expires_at")),
    reply: Object.fromEntries(parts),
  };
}
