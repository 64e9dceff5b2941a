import { aboutModule } from "./about/index.ts";
import { echoModule } from "./echo/index.ts";
import { Intake } from "./http/intake.ts";
import { type App, type AppOptions, createApp } from "./kit/app.ts";
import { defineModule, type Module } from "./kit/module.ts";
import { provide } from "./kit/token.ts";
import { about, clock, compression, intake, limits, random } from "./providers.ts";

function unavailable(): never {
  throw new Error("Unit tests have no compression");
}

const providers = [
  provide(about, { create: () => ({ version: "0.0.0", runtime: "test", blindSpots: {} }) }),
  provide(clock, { create: () => ({ now: () => 0, sleep: async () => {} }) }),
  provide(random, { create: () => ({ bytes: (count: number) => new Uint8Array(count), uuid: () => "" }) }),
  provide(compression, {
    create: () => ({ supports: () => false, inflate: unavailable, deflate: unavailable }),
  }),
  provide(limits, {
    create: () => ({
      maxBodyBytes: 1_000_000,
      maxBufferedBytes: 1_000_000,
      readTimeoutMs: 1000,
      maxDelayMs: 100,
      maxReplyBytes: 100,
    }),
  }),
  // Its sweep never wakes, so nothing times out.
  provide(intake, {
    needs: { limits },
    create: ({ limits }) => new Intake(limits, { now: () => 0, sleep: () => new Promise(() => {}) }),
  }),
];
const system = defineModule({
  name: "system",
  global: true,
  providers,
  exports: providers.map(({ token }) => token),
});

/** For unit tests: an app with these modules, the echo, and a clock that stands still. */
export function testApp(modules: readonly Module[] = [], options: Partial<AppOptions> = {}): App {
  return createApp({ ...options, modules: [system, echoModule, aboutModule, ...modules] });
}
