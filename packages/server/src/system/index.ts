import {
  type About,
  about,
  clock,
  compression,
  defineModule,
  hash,
  limits,
  type Module,
  provide,
  random,
  stopping,
} from "@wirebin/core";
import type { Settings } from "../settings/table.ts";
import { systemClock } from "./clock.ts";
import { systemCompression } from "./compression.ts";
import { systemHash, systemRandom } from "./crypto.ts";

/** Offers every module what the pure packages cannot have of their own. */
export function systemModule(settings: Settings, facts: About, stopSignal: AbortSignal): Module {
  const providers = [
    provide(about, { create: () => facts }),
    provide(stopping, { create: () => stopSignal }),
    provide(clock, { create: () => systemClock }),
    provide(random, { create: () => systemRandom }),
    provide(hash, { create: () => systemHash }),
    provide(compression, { create: () => systemCompression }),
    provide(limits, {
      create: () => ({
        maxBodyBytes: settings.maxBody || Number.POSITIVE_INFINITY,
        maxDelayMs: settings.maxDelay,
        maxReplyBytes: settings.maxBytes,
        redirectHosts: settings.allowRedirectsTo?.map((host) => host.toLowerCase()),
      }),
    }),
  ];
  return defineModule({
    name: "system",
    global: true,
    providers,
    exports: providers.map(({ token }) => token),
  });
}
