import {
  bodyReader,
  clock,
  compression,
  defineModule,
  type Endpoint,
  hash,
  hmac,
  type Middleware,
  type Module,
  provide,
  random,
  stopping,
} from "@wirebin/kit";
import { type BinOptions, Bins, bins } from "./bins.ts";
import { Changes } from "./changes.ts";
import { capture, captureFromSender } from "./endpoints/capture.ts";
import { type HarOptions, harEndpoint } from "./endpoints/export.ts";
import { manageEndpoints } from "./endpoints/manage.ts";
import { readEndpoints } from "./endpoints/read.ts";
import { Recheck, type RecheckOptions } from "./recheck.ts";
import { MemoryStore } from "./stores/memory.ts";
import { SqliteStore } from "./stores/sqlite.ts";
import type { Store, StoreOptions } from "./stores/store.ts";
import { type Checker, verdictsProvider } from "./verdicts.ts";

export { checkSignature } from "./signatures/check.ts";
export { resign } from "./signatures/resign.ts";
export { recognize } from "./signatures/schemes.ts";
export { verifyFault } from "./signatures/setting.ts";

export interface BinsOptions extends BinOptions, HarOptions, RecheckOptions {
  /** `memory`, `sqlite:FILE`, or the URL of a Redis. */
  readonly store: string;
  /** Undefined without `--contract`. */
  readonly checker: Checker | undefined;
  /** Hears of trouble with the store. */
  notify(message: string): void;
}

/** Bins: their endpoints and their store. */
export async function binsModule(options: BinsOptions): Promise<Module> {
  const open = await storeOpener(options);
  const provider = provide(bins, {
    needs: { clock, random, hash, stopping, hmac, bodyReader, compression },
    create(parts) {
      const changes = new Changes();
      const store = open({ ...options, now: parts.clock.now, onChange: (id) => changes.announce(id) });
      return new Bins(options, { ...parts, store, changes, recheck: new Recheck(options, parts) });
    },
    start: (service) => service.start(),
    stop: (service) => service.stop(),
  });
  return defineModule({
    name: "bins",
    providers: [provider, verdictsProvider(options.checker)],
    endpoints: binEndpoints(options),
  });
}

/** The module's endpoints, which are known before its store has loaded. */
export function binEndpoints(options: Pick<BinOptions, "token"> & HarOptions): Endpoint[] {
  return [
    capture,
    ...(options.token === undefined ? [] : [captureFromSender]),
    ...[...manageEndpoints, ...readEndpoints, harEndpoint(options)].map(keptPrivate),
  ];
}

// A shared cache does not know that X-Wirebin-Key is a credential.
const noStore: Middleware = async (_request, next) => {
  const reply = await next();
  reply.headers["cache-control"] = "no-store";
  return reply;
};

function keptPrivate(spec: Endpoint): Endpoint {
  return { ...spec, policy: { ...spec.policy, cors: false, secretBody: true }, middleware: [noStore] };
}

/** Gives the function that opens the chosen store. The Redis client is loaded only if it is needed. */
async function storeOpener({ store, notify }: BinsOptions): Promise<(shared: StoreOptions) => Store> {
  if (store === "memory") return (shared) => new MemoryStore(shared);
  if (store.startsWith("sqlite:"))
    return (shared) => new SqliteStore(store.slice("sqlite:".length), shared, notify);
  const { RedisStore } = await import("./stores/redis.ts");
  return (shared) => new RedisStore(store, shared, notify);
}
