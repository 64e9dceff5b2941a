import { binEndpoints, binsModule } from "@wirebin/bins";
import type { Checks, Notice } from "@wirebin/checks";
import { CHECK_PATHS } from "@wirebin/checks/paths";
import { BodyReader, type Clock, Redactor } from "@wirebin/core";
import { aboutModule, debugModule, echo, echoModule, instanceModule, probeModule } from "@wirebin/debug";
import { httpbinModule } from "@wirebin/httpbin";
import type { Middleware, Module } from "@wirebin/kit";
import { type App, checkOptionNames, createApp, flattenModules } from "@wirebin/kit";
import { indexPage, pagesModule } from "@wirebin/ui";
import { rawModule, wireEcho } from "@wirebin/wire";
import manifest from "../package.json" with { type: "json" };
import { EXTRA_KEYS, type Extras } from "./extras.ts";
import { metrics } from "./metrics.ts";
import { middlewareFor } from "./middleware/index.ts";
import { jsonAsText } from "./middleware/json-as-text.ts";
import { publicBaseFinder } from "./middleware/public-base.ts";
import type { Runtime } from "./runtime.ts";
import type { Settings } from "./settings/table.ts";
import { backgroundClock } from "./system/clock.ts";
import { fileStamp, readFile } from "./system/files.ts";
import { limitsOf, systemModule } from "./system/index.ts";
import { pause } from "./system/pause.ts";

export const VERSION: string = manifest.version;
const CONTRACT_POLL_MS = 1000;
/** The most of a contract's notices that go to stderr. */
const MAX_NOTICES = 50;

/** What the running process lends to the app. */
export interface Surroundings {
  readonly runtime: Pick<Runtime, "name" | "blindSpots" | "wireBlindSpots">;
  readonly stopping: AbortSignal;
  /** Runs after the server's own middleware, and before the program's. */
  readonly middleware?: readonly Middleware[];
  /** Where the mock port listens, which is known only once it does. */
  mockUrl?(): string | undefined;
  logLine(text: string): void;
  /** Tells the operator something. */
  notify(message: string): void;
  /** Reports an error that a handler did not expect. */
  onError(error: unknown): void;
}

/** Puts the product together: the app, and another for each of the wire port and the mock port, if it is wanted. */
export async function assemble(
  settings: Settings,
  surroundings: Surroundings,
  extras: Extras,
): Promise<{ app: App; wirePortApp: App | undefined; mockApp: App | undefined; bodyReader: BodyReader }> {
  const { runtime, stopping, logLine, notify, onError } = surroundings;
  // Only `serve` hands its options over unchecked.
  for (const notice of checkOptionNames(extras, EXTRA_KEYS, "serve()"))
    notify(`serve(): ${notice}; settings come from flags and variables`);
  const { engine } = settings;
  const bodyClock = backgroundClock();
  const bodyReader = new BodyReader(limitsOf(settings), bodyClock, pause);
  const system = systemModule(
    bodyReader,
    {
      version: VERSION,
      runtime: runtime.name,
      engine,
      blindSpots: engine === "wire" ? (runtime.wireBlindSpots ?? {}) : runtime.blindSpots,
    },
    stopping,
  );
  const redactor = settings.token === undefined ? undefined : new Redactor(settings.token);
  const counting = settings.metrics ? metrics() : undefined;
  const middleware = middlewareFor(settings, { metrics: counting?.middleware, redactor, logLine });

  const { debug, instance, probe, about, httpbin } = configuredModules(settings, surroundings.mockUrl);
  const checks = await loadChecks(settings, notify);
  const mock = settings.mockPort === undefined ? undefined : await checks?.mock(notify);
  const builtInModules = [
    system,
    echoModule,
    rawModule,
    checks?.module,
    mock?.control,
    debug,
    instance,
    await binsModule({
      store: settings.store,
      declared: new Map(settings.bin),
      maxBins: settings.maxBins,
      maxRequests: settings.maxBinRequests,
      maxBytes: settings.maxBinBytes,
      lifetimeMs: settings.binLifetime,
      token: settings.token,
      scheme: settings.tlsCert === undefined ? "http" : "https",
      checker: checks?.checker,
      version: VERSION,
      findPublicBase: publicBaseFinder(settings),
      redactor,
      notify,
    }),
    pagesModule,
    about,
    counting?.module,
    httpbin,
    probe,
  ];
  const own = [...(extras.middleware ?? [])];
  const wired = createApp({
    ...extras,
    modules: extras.modules ?? [],
    builtInModules: builtInModules.filter((module) => module !== undefined),
    middleware: [
      ...middleware,
      ...(surroundings.middleware ?? []),
      ...own,
      ...(own.length > 0 ? [jsonAsText] : []),
    ],
    prefix: settings.prefix,
    notFoundHint: `GET ${settings.prefix ?? ""}/ lists the endpoints; --catch-all echoes any other path`,
    fallback: settings.catchAll ? echo : undefined,
    onError,
    onNotice: notify,
  });
  if (checks) pollContract(checks, bodyClock);
  const app: App = { ...wired, stop: () => wired.stop().finally(bodyClock.cancelAll) };
  const wirePortApp =
    settings.wirePort === undefined
      ? undefined
      : createApp({ modules: [system], middleware, fallback: wireEcho, onError });
  const mockApp = mock && createApp({ modules: [system, mock.operations], middleware, onError });
  return { app, wirePortApp, mockApp, bodyReader };
}

function configuredModules(
  settings: Settings,
  mockUrl?: Surroundings["mockUrl"],
): Record<"debug" | "instance" | "probe" | "about" | "httpbin", Module> {
  const compat = settings.compat === "httpbin";
  const hostname = (): string => settings.name ?? process.getBuiltinModule("node:os").hostname();
  return {
    instance: instanceModule(hostname),
    probe: probeModule(hostname),
    debug: debugModule({ compat }),
    about: aboutModule((...given) =>
      indexPage(...given, { hasContract: settings.contract !== undefined, mockUrl: mockUrl?.() }),
    ),
    httpbin: httpbinModule({ compat, hostname }),
  };
}

/** Patterns that cover all that `assemble` will serve, without the prefix, for a router that cannot wait for it. */
export function pathsServed(settings: Settings, extras: Extras): string[] {
  const modules = [
    echoModule,
    rawModule,
    pagesModule,
    ...Object.values(configuredModules(settings)),
    { name: "bins", endpoints: binEndpoints({ token: settings.token, version: VERSION }) },
    ...(settings.metrics ? [metrics().module] : []),
    ...(extras.modules ?? []),
  ];
  const paths = flattenModules(modules).flatMap(({ prefix = "", endpoints = [] }) =>
    endpoints.flatMap(({ path }) => [path].flat().map((own) => prefix + own)),
  );
  if (settings.contract !== undefined) paths.push(...Object.values(CHECK_PATHS).flat());
  if (settings.catchAll) paths.push("/*");
  // Our final * also matches nothing at all, which other routers' does not.
  return paths.flatMap((path) => (path.endsWith("/*") ? [path.slice(0, -2), path] : path));
}

async function loadChecks(
  settings: Settings,
  notify: (message: string) => void,
): Promise<Checks | undefined> {
  const { contract: file, contractSecret, rejectStatus, errors } = settings;
  if (file === undefined) {
    if (contractSecret) throw new Error("--contract-secret: there is no --contract that it could belong to");
    if (settings.mockPort !== undefined)
      throw new Error("--mock-port: there is no --contract for it to serve");
    return undefined;
  }
  const { checksModule } = await import("@wirebin/checks");
  const announce = (notices: readonly Notice[]): void => {
    for (const { kind, text } of notices.slice(0, MAX_NOTICES)) notify(`${kind}: ${text}`);
    if (notices.length > MAX_NOTICES)
      notify(
        `${notices.length - MAX_NOTICES} more notices about the contract: GET /constraints has them all`,
      );
  };
  const checks = await checksModule({
    file,
    read: readFile,
    stamp: fileStamp,
    onReload(notices) {
      notify(`reloaded ${file}`);
      announce(notices);
    },
    onReloadFailure: ({ message }) => notify(`keeping the last good contract: ${message}`),
    secrets: new Map(contractSecret),
    rejectStatus,
    errors,
  });
  announce(checks.notices);
  return checks;
}

/** Reports a change to the contract even while no request comes. It ends when the clock's waits are cancelled. */
function pollContract(checks: Checks, clock: Clock): void {
  void clock.sleep(CONTRACT_POLL_MS).then(() => {
    pollContract(checks, clock);
    return checks.refresh();
  });
}
