import type { About, BodyReader, Limits } from "@wirebin/core";
import {
  about,
  bodyReader,
  clock,
  compression,
  defineModule,
  hash,
  hmac,
  limits,
  type Module,
  provide,
  random,
  stopping,
} from "@wirebin/kit";
import type { Settings } from "../settings/table.ts";
import { systemClock } from "./clock.ts";
import { systemCompression } from "./compression.ts";
import { systemHash, systemHmac, systemRandom } from "./crypto.ts";

/** The settings that endpoints have to keep to. */
export function limitsOf(settings: Settings): Limits {
  return {
    maxBodyBytes: settings.maxBody || Number.POSITIVE_INFINITY,
    maxBufferedBytes: settings.maxBuffered,
    maxDelayMs: settings.maxDelay,
    maxReplyBytes: settings.maxBytes,
    readTimeoutMs: settings.readTimeout,
    redirectHosts: settings.allowRedirectsTo?.map((host) => host.toLowerCase()),
  };
}

/** Offers every module what the pure packages cannot have of their own. */
export function systemModule(bodies: BodyReader, facts: About, stopSignal: AbortSignal): Module {
  const providers = [
    provide(about, { create: () => facts }),
    provide(stopping, { create: () => stopSignal }),
    provide(clock, { create: () => systemClock }),
    provide(random, { create: () => systemRandom }),
    provide(hash, { create: () => systemHash }),
    provide(hmac, { create: () => systemHmac }),
    provide(compression, { create: () => systemCompression }),
    provide(bodyReader, { create: () => bodies }),
    provide(limits, { create: () => bodies.limits }),
  ];
  return defineModule({
    name: "system",
    global: true,
    providers,
    exports: providers.map(({ token }) => token),
  });
}
