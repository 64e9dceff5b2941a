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
  /** For stderr, once the server has been announced. */
  readonly notices: readonly string[];
}

/** Puts the product together: the modules and middleware that the settings ask for, and no others. */
export async function assemble(
  settings: Settings,
  runtime: Runtime,
  outermost: readonly Middleware[],
  extras: Extras,
): Promise<Assembly> {
  const system = systemModule(settings, {
    version: VERSION,
    runtime: runtime.name,
    blindSpots: runtime.blindSpots,
  });
  const middleware = [...outermost, ...corsFor(settings), pretty(settings.pretty ?? false)];
  const checks = await loadChecks(settings);
  const compat = settings.compat === "httpbin";
  const hostname = (): string => settings.name ?? builtin("node:os").hostname();
  const app = createApp({
    ...extras,
    modules: [
      system,
      ...(extras.modules ?? []),
      echoModule,
      ...checks.modules,
      debugModule({ compat }),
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
    notices: checks.notices,
  };
}

function corsFor({ cors: origins, compat }: Settings): Middleware[] {
  if (origins === "off") return [];
  return [compat && !origins ? httpbinCors : cors(origins ?? "*")];
}

async function loadChecks(settings: Settings): Promise<{ modules: Module[]; notices: string[] }> {
  const { contract: file, contractSecret, rejectStatus, errors } = settings;
  if (file === undefined) {
    if (contractSecret) throw new Error("--contract-secret: there is no --contract that it could belong to");
    return { modules: [], notices: [] };
  }
  const { checksModule } = await import("@wirebin/checks");
  const { module, notices } = await checksModule({
    file,
    read: readFile,
    secrets: new Map(contractSecret),
    rejectStatus,
    errors,
  });
  return { modules: [module], notices: notices.map((notice) => `not enforced: ${notice}`) };
}
