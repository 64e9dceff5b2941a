import { HttpError } from "@wirebin/core";
import { Redis } from "ioredis";
import { RedisNotices } from "./redis-notices.ts";
import { CHANNEL, SCRIPT } from "./redis-script.ts";
import { FORMAT, type StoreOptions } from "./store.ts";

/** How long Redis may be silent before it counts as away. */
const TIMEOUT_MS = 2500;
const RETRY_MS = 250;

export type Argument = string | number;
type Scripted = Redis & { wirebin(...args: Argument[]): Promise<unknown> };

/** The two connections to Redis: one runs the script, and one hears of changes. */
export class RedisConnection {
  readonly notices: RedisNotices;
  private readonly client: Scripted;
  private readonly subscriber: Redis;
  private readonly database: number;

  constructor(address: string, { now, onChange }: StoreOptions, notify: (message: string) => void) {
    this.notices = new RedisNotices(notify, now);
    // The script selects the database, since ioredis carries on in database 0 when its SELECT fails.
    const url = new URL(address);
    this.database = Number(url.pathname.replaceAll("/", "") || url.searchParams.get("db"));
    url.pathname = "";
    url.searchParams.delete("db");
    const isAddress = /^(\[.*\]|[\d.]+)$/.test(url.hostname);

    this.client = new Redis(url.href, {
      lazyConnect: true,
      // A call fails at once while Redis is away, and is never sent twice: that could store a capture twice.
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      connectTimeout: TIMEOUT_MS,
      socketTimeout: TIMEOUT_MS,
      retryStrategy: () => RETRY_MS,
      scripts: { wirebin: { lua: SCRIPT, numberOfKeys: 0 } },
      // Node sends SNI only if told the name, which must not be an IP address.
      ...(url.protocol === "rediss:" && !isAddress && { tls: { servername: url.hostname } }),
    }) as Scripted;
    this.subscriber = this.client.duplicate({ autoResubscribe: false });
    this.subscriber.on("error", () => {}).on("message", (_channel: string, id: string) => onChange(id));
    // What changed in the meantime went unheard, so every waiter looks again.
    this.subscriber.on("ready", () =>
      this.subscriber.subscribe(CHANNEL).then(
        () => onChange(),
        (error: Error) => this.onChannelError(error),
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
      void this.inspect();
    });
  }

  /** Waits for the first attempt only: the rest of the server does not need Redis. */
  async start(): Promise<void> {
    await Promise.allSettled([this.client.connect(), this.subscriber.connect()]);
    if (this.database === 0) return;
    const error = await this.client.wirebin("select", this.database).catch((thrown: unknown) => thrown);
    if (error instanceof Error && error.message.includes("DB index")) {
      this.stop();
      throw new Error(`--store: Redis has no database ${this.database}`);
    }
  }

  stop(): void {
    this.client.disconnect();
    this.subscriber.disconnect();
  }

  /** Runs an operation of the script. Throws the reply that a client should get if that fails. */
  async run(operation: string, ...args: Argument[]): Promise<unknown> {
    try {
      return await this.client.wirebin(operation, this.database, ...args);
    } catch (error) {
      const { name, message } = error as Error;
      const format = /FORMAT (\S+)/.exec(message)?.[1];
      if (format)
        throw new HttpError(
          500,
          `This bin is stored in format ${format}, and this version reads ${FORMAT}: upgrade wirebin`,
        );
      const cause = name === "ReplyError" ? this.notices.errorReply(message) : undefined;
      if (cause === "READONLY" || cause === "MASTERDOWN") this.reconnect();
      throw new HttpError(503, `The store ${cause ? `refused the call (${cause})` : "is not reachable"}`, {
        headers: { "retry-after": "1" },
      });
    }
  }

  /** After a failover the address leads to the new primary, but open connections stay with the old one. */
  private reconnect(): void {
    for (const each of [this.client, this.subscriber]) if (each.status === "ready") each.disconnect(true);
  }

  /** Warns of settings that lose or delay captures, as far as Redis will tell. */
  private async inspect(): Promise<void> {
    this.client.publish(CHANNEL, "").catch((error: Error) => this.onChannelError(error));
    const memory = await this.client.info("memory").catch(() => "");
    const policy = /^maxmemory_policy:(\S+)/m.exec(memory)?.[1];
    if (policy && policy !== "noeviction")
      this.notices.once(
        `Redis's maxmemory-policy is ${policy}, so it may evict captures and whole bins; use noeviction`,
      );
  }

  private onChannelError({ name }: Error): void {
    if (name === "ReplyError")
      this.notices.once(
        `Redis denies this user the channel ${CHANNEL} (NOPERM), so waiters hear late of other replicas' captures; grant &${CHANNEL}`,
      );
  }
}
