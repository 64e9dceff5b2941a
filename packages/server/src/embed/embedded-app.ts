// wirebin inside someone else's server, behind both `wirebin/fetch` and `wirebin/elysia`.
// Options are checked at once, and the app is put together in the background. Providers start only with
// the first request, since only then is it known where the host has mounted us: a group adds to the
// prefix, and routes and links have to carry the whole of it.
import { HttpError } from "@wirebin/core";
import type { App, Middleware } from "@wirebin/kit";
import { assemble } from "../assemble.ts";
import type { Extras } from "../extras.ts";
import { toResponse } from "../fetch/response.ts";
import { Terminal } from "../log/console.ts";
import { LogOutput } from "../log/output.ts";
import { namingOptions } from "../settings/options.ts";
import type { Settings } from "../settings/table.ts";
import { HostedIncoming } from "./incoming.ts";
import { readOptions } from "./options.ts";
import type { EmbedOptions, ListenerSetting, StartOptions } from "./types.ts";

const REFUSED: Record<ListenerSetting, string> = {
  host: "the host app does the listening",
  port: "the host app does the listening",
  engine: "the host app does the listening",
  wirePort: "the host app does the listening",
  mockPort: "the host app does the listening",
  tlsCert: "TLS is up to the host app",
  tlsKey: "TLS is up to the host app",
  tlsClientCert: "TLS is up to the host app",
  tlsClientCa: "TLS is up to the host app",
  maxMessage: "there are no WebSockets",
  shutdownTimeout: "the host app decides how long to wait",
};

const BLIND_SPOTS = {
  get_body: "The body of a GET or HEAD is hidden; the echo warns of it if a header announces it.",
  consumed_body: "A body that the host app has already read is hidden; the echo warns of it.",
  peer: "Unless the host app passes on the peer, peer_ip is null and all clients share one rate limit.",
  websocket: "A WebSocket handshake gets a 501.",
  host_rewrites:
    "The host's server and middleware may refuse or change a request first, and a reply afterwards.",
};

const refuseUpgrades: Middleware = async (_request, next) => {
  const reply = await next();
  if (!reply.upgrade) return reply;
  return new HttpError(501, "An embedded wirebin cannot accept a WebSocket; use start()").toReply();
};

interface Instance {
  readonly app: App;
  readonly stopping: AbortController;
  started?: Promise<void>;
}

export class EmbeddedApp {
  readonly settings: Settings;
  readonly extras: Extras;
  private readonly name: string;
  private readonly terminal: Terminal;
  private readonly output: LogOutput;
  /** By the path that the host puts before our prefix: one for each place where it has mounted us. */
  private readonly instances = new Map<string, Promise<Instance>>();

  constructor(name: string, options: EmbedOptions) {
    const { settings, extras } = readOptions(options, { log: "off" });
    for (const [key, reason] of Object.entries(REFUSED)) {
      if ((options as StartOptions)[key as ListenerSetting] !== undefined)
        throw new Error(`${key}: not an option of wirebin/${name}, since ${reason}`);
    }
    this.name = name;
    this.settings = settings;
    this.extras = extras;
    this.terminal = new Terminal(undefined, settings.token);
    this.output = new LogOutput((text) => this.terminal.write("stdout", text), this.terminal.notify);
    this.ready().catch((error: Error) => this.terminal.notify(error.message));
  }

  async ready(): Promise<void> {
    await this.instanceAt("");
  }

  /** Never rejects: a failure to start is a 500, with its cause on stderr. */
  async answer(request: Request, connection: unknown, mountPath = ""): Promise<Response> {
    let app: App;
    try {
      app = await this.startedAt(mountPath);
    } catch (error) {
      this.terminal.notify((namingOptions(error) as Error).message);
      return toResponse(new HttpError(500, "wirebin could not start; the cause is on stderr").toReply());
    }
    return toResponse(await app.handle(new HostedIncoming(request, connection)));
  }

  async stop(): Promise<void> {
    const instances = [...this.instances.values()];
    this.instances.clear();
    for (const pending of instances) {
      const instance = await pending.catch(() => undefined);
      await instance?.started?.catch(() => {});
      instance?.stopping.abort();
      await instance?.app.stop();
    }
    await this.output.flush();
  }

  private async startedAt(mountPath: string): Promise<App> {
    const instance = await this.instanceAt(mountPath);
    instance.started ??= instance.app.start().catch((error) => {
      // The next request tries again: Redis may be up by then.
      this.instances.delete(mountPath);
      throw error;
    });
    await instance.started;
    return instance.app;
  }

  private instanceAt(mountPath: string): Promise<Instance> {
    const instance = this.instances.get(mountPath) ?? this.createInstance(mountPath);
    this.instances.set(mountPath, instance);
    return instance;
  }

  private async createInstance(mountPath: string): Promise<Instance> {
    if (/[:*]/.test(mountPath))
      throw new Error(`cannot be mounted under ${mountPath}: its links need a path without parameters`);
    const stopping = new AbortController();
    const { app } = await assemble(
      { ...this.settings, prefix: mountPath + (this.settings.prefix ?? "") },
      {
        runtime: { name: this.name, blindSpots: BLIND_SPOTS },
        stopping: stopping.signal,
        middleware: [refuseUpgrades],
        logLine: (text) => this.output.line(text),
        notify: this.terminal.notify,
        onError: this.terminal.sayError,
      },
      this.extras,
    ).catch((error) => {
      throw namingOptions(error);
    });
    return { app, stopping };
  }
}
