import type { App } from "@wirebin/core";
import { assemble, type Extras, VERSION } from "./assemble.ts";
import { authority, listenOrExplain } from "./listen.ts";
import { say, writeTo } from "./log/console.ts";
import { LogOutput } from "./log/output.ts";
import { requestLog } from "./log/request-log.ts";
import { IDLE_TIMEOUT_MS, type Listener, type Runtime } from "./runtime.ts";
import type { Settings } from "./settings/table.ts";
import { Sockets } from "./sockets.ts";
import { systemClock } from "./system/clock.ts";
import { listenOnWire } from "./wire/listen.ts";
import { listenWithNodeNet } from "./wire/node-tcp.ts";

export interface Running {
  /** Stops accepting, and settles when all that was in flight is done. */
  stop(): Promise<void>;
  /** Settles when the log has been written. */
  flush(): Promise<void>;
}

function openWirePort(
  { handle }: App,
  { listenTcp = listenWithNodeNet }: Runtime,
  { host, wirePort = 0, maxBody, readTimeout }: Settings,
): Promise<Listener> {
  const address = { host, port: wirePort };
  const limits = {
    maxBodyBytes: maxBody || Number.POSITIVE_INFINITY,
    readTimeoutMs: readTimeout,
    idleTimeoutMs: IDLE_TIMEOUT_MS,
  };
  return listenOrExplain(
    () => listenOnWire(listenTcp, address, { ...limits, clock: systemClock, handle }),
    address,
  );
}

/** Starts the server, and announces it on stderr. */
export async function start(settings: Settings, runtime: Runtime, extras: Extras): Promise<Running> {
  const output = new LogOutput(
    (text) => writeTo("stdout", text),
    (message) => say(`wirebin: ${message}`),
  );
  const { log, logEcho = false, host } = settings;
  const logging =
    log === "off" ? [] : [requestLog({ format: log, withEcho: logEcho, line: (text) => output.line(text) })];
  const stopping = new AbortController();
  // Notices wait for the announcement, which has to be the first line.
  const announced = new EventTarget();
  const afterAnnouncement = new Promise((resolve) => announced.addEventListener("done", resolve));
  const notify = (message: string): void => void afterAnnouncement.then(() => say(`wirebin: ${message}`));
  const { app, wireApp } = await assemble(
    settings,
    { runtime, outermost: logging, stopping: stopping.signal, notify },
    extras,
  );
  await app.start();

  let isStopping = false;
  const served: App = {
    ...app,
    // Tells a client with a request in flight not to send another on that connection.
    handle: (incoming, route) =>
      app.handle(incoming, route).then((reply) => {
        if (isStopping) reply.headers.connection = "close";
        return reply;
      }),
  };
  const sockets = new Sockets(settings.maxMessage);
  const listener = await listenOrExplain(
    () => runtime.listen(served, { host, port: settings.port, sockets }),
    settings,
  );
  const wire = wireApp && (await openWirePort(wireApp, runtime, settings));
  void say(`wirebin ${VERSION} (${runtime.name}) listening on http://${authority(host, listener.port)}`);
  if (wire) void say(`wire port listening on http://${authority(host, wire.port)}`);
  announced.dispatchEvent(new Event("done"));
  return {
    async stop() {
      isStopping = true;
      stopping.abort();
      sockets.stop();
      await Promise.all([listener.close(), wire?.close()]);
      await app.stop();
    },
    flush: () => output.flush(),
  };
}
