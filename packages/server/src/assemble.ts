import { binsModule } from "@wirebin/bins";
import {
  type App,
  type AppOptions,
  aboutModule,
  cors,
  createApp,
  debugModule,
  echo,
  echoModule,
  type Middleware,
  type Module,
  pretty,
} from "@wirebin/core";
import { httpbinCors, httpbinModule } from "@wirebin/httpbin";
import { wireEcho } from "@wirebin/wire";
import manifest from "../package.json" with { type: "json" };
import { sayError } from "./log/console.ts";
import type { Runtime } from "./runtime.ts";
import type { Settings } from "./settings/table.ts";
import { builtin } from "./system/builtin.ts";
import { readFile } from "./system/files.ts";
import { systemModule } from "./system/index.ts";

export const VERSION: string = manifest.version;

/** What a program that uses the kit adds to the built-in endpoints. */
export type Extras = Partial<
  Pick<AppOptions, "modules" | "middleware" | "guards" | "pipes" | "overrides" | "checkOutput">
>;

export interface Assembly {
  readonly app: App;
  /** Answers on the wire port, if there is one. */
  readonly wireApp: App | undefined;
}

/** What the running process lends to the app. */
export interface Surroundings {
  readonly runtime: Runtime;
  /** Goes around all other middleware. */
  readonly outermost: readonly Middleware[];
  readonly stopping: AbortSignal;
  /** Tells the operator something. */
  notify(message: string): void;
}

/** Puts the product together: the modules and middleware that the settings ask for, and no others. */
export async function assemble(
  settings: Settings,
  surroundings: Surroundings,
  extras: Extras,
): Promise<Assembly> {
  const { runtime, outermost, stopping, notify } = surroundings;
  const system = systemModule(
    settings,
    {
      version: VERSION,
      runtime: runtime.name,
      blindSpots: runtime.blindSpots,
    },
    stopping,
  );
  const middleware = [...outermost, ...corsFor(settings), pretty(settings.pretty ?? false)];
  const checks = await loadChecks(settings, notify);
  const bins = await binsModule({
    store: settings.store,
    declared: new Map(settings.bin),
    maxBins: settings.maxBins,
    maxRequests: settings.maxBinRequests,
    maxBytes: settings.maxBinBytes,
    lifetimeMs: settings.binLifetime,
    notify,
  });
  const compat = settings.compat === "httpbin";
  const hostname = (): string => settings.name ?? builtin("node:os").hostname();
  const app = createApp({
    ...extras,
    modules: [
      system,
      ...(extras.modules ?? []),
      echoModule,
      ...checks,
      debugModule({ compat }),
      bins,
      aboutModule,
      httpbinModule({ compat, hostname }),
    ],
    middleware: [...middleware, ...(extras.middleware ?? [])],
    prefix: settings.prefix,
    fallback: settings.catchAll ? echo : undefined,
    onError: sayError,
  });
  const wire = { modules: [system], middleware, fallback: wireEcho, onError: sayError };
  return {
    app,
    wireApp: settings.wirePort === undefined ? undefined : createApp(wire),
  };
}

function corsFor({ cors: origins, compat }: Settings): Middleware[] {
  if (origins === "off") return [];
  return [compat && !origins ? httpbinCors : cors(origins ?? "*")];
}

async function loadChecks(settings: Settings, notify: (message: string) => void): Promise<Module[]> {
  const { contract: file, contractSecret, rejectStatus, errors } = settings;
  if (file === undefined) {
    if (contractSecret) throw new Error("--contract-secret: there is no --contract that it could belong to");
    return [];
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
  return [module];
}
