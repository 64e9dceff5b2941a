import { BodyReader } from "@wirebin/core";
import { type App, type AppOptions, createApp } from "./app.ts";
import { defineModule, type Module } from "./module.ts";
import { about, bodyReader, clock, compression, hmac, limits, random, stopping } from "./system-tokens.ts";
import { provide } from "./token.ts";

function unavailable(): never {
  throw new Error("Unit tests have no compression and no HMAC");
}

const providers = [
  provide(about, {
    create: () => ({ version: "0.0.0", runtime: "test", engine: "native" as const, blindSpots: {} }),
  }),
  provide(clock, { create: () => ({ now: () => 0, sleep: async () => {} }) }),
  provide(random, { create: () => ({ bytes: (count: number) => new Uint8Array(count), uuid: () => "" }) }),
  provide(compression, {
    create: () => ({ supports: () => false, inflate: unavailable, deflate: unavailable }),
  }),
  provide(hmac, { create: () => unavailable }),
  provide(limits, {
    create: () => ({
      maxBodyBytes: 1_000_000,
      maxBufferedBytes: 1_000_000,
      readTimeoutMs: 1000,
      maxDelayMs: 100,
      maxReplyBytes: 100,
    }),
  }),
  provide(stopping, { create: () => new AbortController().signal }),
  // Its sweep never wakes, so nothing times out.
  provide(bodyReader, {
    needs: { limits },
    create: ({ limits }) => new BodyReader(limits, { now: () => 0, sleep: () => new Promise(() => {}) }),
  }),
];
const system = defineModule({
  name: "system",
  global: true,
  providers,
  exports: providers.map(({ token }) => token),
});

/** For unit tests: an app with these modules and a clock that stands still. */
export function testApp(modules: readonly Module[] = [], options: Partial<AppOptions> = {}): App {
  return createApp({ ...options, modules: [system, ...modules] });
}
