import { binsModule } from "@wirebin/bins";
import { BodyReader, Redactor } from "@wirebin/core";
import { aboutModule, debugModule, echo, echoModule } from "@wirebin/debug";
import { httpbinModule } from "@wirebin/httpbin";
import type { Module } from "@wirebin/kit";
import { type App, type AppOptions, createApp } from "@wirebin/kit";
import { indexPage, pagesModule } from "@wirebin/ui";
import { type SessionOptions, wireEcho } from "@wirebin/wire";
import manifest from "../package.json" with { type: "json" };
import { sayError } from "./log/console.ts";
import { metrics } from "./metrics.ts";
import { middlewareFor } from "./middleware/index.ts";
import { IDLE_TIMEOUT_MS, type Runtime } from "./runtime.ts";
import type { Settings } from "./settings/table.ts";
import { builtin } from "./system/builtin.ts";
import { systemClock } from "./system/clock.ts";
import { readFile } from "./system/files.ts";
import { limitsOf, systemModule } from "./system/index.ts";

export const VERSION: string = manifest.version;

/** What a program that uses the kit adds to the built-in endpoints. */
export type Extras = Partial<
  Pick<AppOptions, "modules" | "middleware" | "guards" | "pipes" | "overrides" | "checkOutput">
>;

/** What the running process lends to the app. */
export interface Surroundings {
  readonly runtime: Runtime;
  readonly stopping: AbortSignal;
  logLine(text: string): void;
  /** Tells the operator something. */
  notify(message: string): void;
}

/** Puts the product together: the app, and what the wire port needs if there is one. */
export async function assemble(
  settings: Settings,
  surroundings: Surroundings,
  extras: Extras,
): Promise<{ app: App; wire: SessionOptions | undefined }> {
  const { runtime, stopping, logLine, notify } = surroundings;
  const bodyReader = new BodyReader(limitsOf(settings), systemClock);
  const system = systemModule(
    bodyReader,
    { version: VERSION, runtime: runtime.name, blindSpots: runtime.blindSpots },
    stopping,
  );
  const redactor = settings.token === undefined ? undefined : new Redactor(settings.token);
  const counting = settings.metrics ? metrics() : undefined;
  const middleware = middlewareFor(settings, { metrics: counting?.middleware, redactor, logLine });
  const compat = settings.compat === "httpbin";

  const modules = [
    system,
    ...(extras.modules ?? []),
    echoModule,
    await loadChecks(settings, notify),
    debugModule({ compat }),
    await binsModule({
      store: settings.store,
      declared: new Map(settings.bin),
      maxBins: settings.maxBins,
      maxRequests: settings.maxBinRequests,
      maxBytes: settings.maxBinBytes,
      lifetimeMs: settings.binLifetime,
      redactor,
      notify,
    }),
    pagesModule,
    aboutModule(indexPage),
    counting?.module,
    httpbinModule({ compat, hostname: () => settings.name ?? builtin("node:os").hostname() }),
  ];
  const app = createApp({
    ...extras,
    modules: modules.filter((module) => module !== undefined),
    middleware: [...middleware, ...(extras.middleware ?? [])],
    prefix: settings.prefix,
    fallback: settings.catchAll ? echo : undefined,
    onError: sayError,
  });
  if (settings.wirePort === undefined) return { app, wire: undefined };
  const { handle } = createApp({ modules: [system], middleware, fallback: wireEcho, onError: sayError });
  return { app, wire: { handle, bodyReader, clock: systemClock, idleTimeoutMs: IDLE_TIMEOUT_MS } };
}

async function loadChecks(
  settings: Settings,
  notify: (message: string) => void,
): Promise<Module | undefined> {
  const { contract: file, contractSecret, rejectStatus, errors } = settings;
  if (file === undefined) {
    if (contractSecret) throw new Error("--contract-secret: there is no --contract that it could belong to");
    return undefined;
  }
  const { checksModule } = await import("@wirebin/checks");
  const { module, notices } = await checksModule({
    file,
    read: readFile,
    secrets: new Map(contractSecret),
    rejectStatus,
    errors,
  });
  for (const notice of notices) notify(`not enforced: ${notice}`);
  return module;
}
