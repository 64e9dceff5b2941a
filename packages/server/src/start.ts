import { loadTls } from "./access/tls.ts";
import { assemble, type Extras, VERSION } from "./assemble.ts";
import { authority, listenOrExplain } from "./listen.ts";
import { say, writeTo } from "./log/console.ts";
import { LogOutput } from "./log/output.ts";
import type { Runtime } from "./runtime.ts";
import type { Settings } from "./settings/table.ts";
import { Sockets } from "./sockets.ts";
import { systemClock } from "./system/clock.ts";
import { listenOnWire } from "./wire/listen.ts";
import { listenWithNodeNet } from "./wire/node-tcp.ts";

/** A busy connection is idle for an instant between two requests. Closed then, it would lose the next one. */
const LAST_CALL_MS = 50;

export interface Running {
  /** Stops accepting, and settles when all that was in flight is done. */
  stop(): Promise<void>;
  /** Settles when the log has been written. */
  flush(): Promise<void>;
}

/** Starts the server, and announces it on stderr. */
export async function start(settings: Settings, runtime: Runtime, extras: Extras): Promise<Running> {
  const { host, port, wirePort = 0, readTimeout: readTimeoutMs, maxDelay: maxDelayMs } = settings;
  // Notices wait for the announcement, which has to be the first line.
  let waiting: string[] | undefined = [];
  const notify = (message: string): void => void (waiting?.push(message) ?? say(`wirebin: ${message}`));
  const output = new LogOutput((text) => writeTo("stdout", text), notify);
  const stopping = new AbortController();
  const tls = loadTls(settings.tlsCert, settings.tlsKey);
  const { app, wire } = await assemble(
    settings,
    { runtime, stopping: stopping.signal, logLine: (text) => output.line(text), notify },
    extras,
  );
  await app.start();

  const sockets = new Sockets(settings.maxMessage);
  const main = await listenOrExplain({ host, port }, (address) =>
    runtime.listen(app, { ...address, tls, sockets, readTimeoutMs, maxDelayMs }),
  );
  const listenTcp = runtime.listenTcp ?? listenWithNodeNet;
  const second =
    wire &&
    (await listenOrExplain({ host, port: wirePort }, (address) => listenOnWire(listenTcp, address, wire)));
  void say(
    `wirebin ${VERSION} (${runtime.name}) listening on ${tls ? "https" : "http"}://${authority(host, main.port)}`,
  );
  if (second) void say(`wire port listening on http://${authority(host, second.port)}`);
  const notices = waiting;
  waiting = undefined;
  notices.forEach(notify);

  return {
    async stop() {
      app.drain();
      stopping.abort();
      sockets.stop();
      await systemClock.sleep(LAST_CALL_MS);
      await Promise.all([main.close(), second?.close()]);
      await app.stop();
    },
    flush: () => output.flush(),
  };
}
