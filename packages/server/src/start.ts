import type { App } from "@wirebin/kit";
import {
  handshakeNotices,
  type Listener,
  type ListenOptions,
  linuxSendQueue,
  listenOnWire,
  listenWithNodeNet,
  Sockets,
  StalledReaders,
  type Tls,
  upgradeOnWire,
} from "@wirebin/transport";
import { rawTargetPattern } from "@wirebin/wire";
import { loadTls, withClientCertificates } from "./access/tls.ts";
import { placesToOpen } from "./announce.ts";
import { assemble, VERSION } from "./assemble.ts";
import type { Extras } from "./extras.ts";
import { authority, listenOrExplain } from "./listen.ts";
import type { Terminal } from "./log/console.ts";
import { LogOutput } from "./log/output.ts";
import { IDLE_TIMEOUT_MS, type Runtime } from "./runtime.ts";
import type { Settings } from "./settings/table.ts";
import { systemClock } from "./system/clock.ts";

/** A busy connection is idle for an instant between two requests. Closed then, it would lose the next one. */
const LAST_CALL_MS = 50;

const EVERY_TARGET = /^/;

export interface Running {
  readonly url: string;
  readonly wireUrl: string | undefined;
  /** Stops accepting, and settles when all that was in flight is done. */
  stop(): Promise<void>;
  /** Makes a stop under way give up on what is still in flight. */
  cutOff(): void;
  /** Settles when the log has been written. */
  flush(): Promise<void>;
}

interface Owner {
  readonly terminal: Terminal;
  /** The command says on stderr where it listens, and cuts requests off by exiting. */
  readonly isCommand: boolean;
}

/** Starts the server. If that fails, nothing is left running. */
export async function start(
  settings: Settings,
  runtime: Runtime,
  extras: Extras,
  { terminal, isCommand }: Owner,
): Promise<Running> {
  const { host, port, wirePort = 0, readTimeout: readTimeoutMs, maxDelay: maxDelayMs } = settings;
  // Notices wait for the announcement, which has to be the first line.
  let waiting: string[] | undefined = [];
  const notify = (message: string): void => void (waiting?.push(message) ?? terminal.notify(message));
  const output = new LogOutput((text) => terminal.write("stdout", text), notify);
  const stopping = new AbortController();
  const tls = withClientCertificates(loadTls(settings.tlsCert, settings.tlsKey), settings, runtime);
  const { app, wirePortApp, bodyReader } = await assemble(
    settings,
    {
      runtime,
      stopping: stopping.signal,
      logLine: (text) => output.line(text),
      notify,
      onError: terminal.sayError,
    },
    extras,
  );
  await app.start();

  const sockets = new Sockets(settings.maxMessage, terminal.sayError);
  const sendQueue = runtime.hidesProc ? undefined : linuxSendQueue(readTimeoutMs / 2);
  const onHandshakeError = handshakeNotices(notify, systemClock.now);
  const onWire = (
    served: App,
    address: ListenOptions,
    own: Tls | undefined,
    kept: RegExp,
  ): Promise<Listener> =>
    listenOnWire(
      (own ? runtime.listenTls : runtime.listenTcp) ?? listenWithNodeNet,
      { ...address, tls: own, handshakeTimeoutMs: readTimeoutMs, onHandshakeError },
      {
        handle: served.handle,
        speaksHttp2: served === app && !runtime.wireBlindSpots?.cleartext_http2,
        bodyReader,
        clock: systemClock,
        idleTimeoutMs: IDLE_TIMEOUT_MS,
        sendQueue,
        byteLength: Buffer.byteLength,
        keepsBytes: (target) => kept.test(target),
        upgrade: upgradeOnWire(sockets, terminal.sayError),
        onError: terminal.sayError,
      },
    );
  let main: Listener | undefined;
  let second: Listener | undefined;
  try {
    main = await listenOrExplain({ host, port }, (address) =>
      settings.engine === "wire"
        ? onWire(app, address, tls, rawTargetPattern(settings.prefix ?? ""))
        : runtime.listen(app, {
            ...address,
            tls,
            sockets,
            onHandshakeError,
            stalledReaders: new StalledReaders(readTimeoutMs, sendQueue),
            readTimeoutMs,
            maxDelayMs,
            mayDestroy: !isCommand,
          }),
    );
    second =
      wirePortApp &&
      (await listenOrExplain({ host, port: wirePort }, (address) =>
        onWire(wirePortApp, address, undefined, EVERY_TARGET),
      ));
  } catch (error) {
    stopping.abort();
    await Promise.allSettled([main?.close(), app.stop()]);
    throw error;
  }
  const listeners = second ? [main, second] : [main];
  const url = `${tls ? "https" : "http"}://${authority(host, main.port)}`;
  const wireUrl = second && `http://${authority(host, second.port)}`;
  if (isCommand) {
    void terminal.say(`wirebin ${VERSION} (${runtime.name}) listening on ${url}`);
    if (wireUrl) void terminal.say(`wire port listening on ${wireUrl}`);
  }
  const notices = waiting;
  waiting = undefined;
  notices.forEach(notify);
  if (isCommand && settings.engine === "native" && runtime.mayDifferNotice) notify(runtime.mayDifferNotice);
  if (isCommand) for (const line of placesToOpen(settings, url)) void terminal.say(line);

  let cutOff = (): void => {};
  const isCutOff = new Promise<void>((resolve) => {
    cutOff = resolve;
  });
  return {
    url,
    wireUrl,
    cutOff,
    async stop() {
      app.drain();
      stopping.abort();
      sockets.stop();
      await systemClock.sleep(LAST_CALL_MS);
      const closed = Promise.all(listeners.map((listener) => listener.close()));
      const destroyed = isCutOff.then(() => {
        for (const listener of listeners) listener.destroy?.();
        // Time for the sockets to close. A handler that never returns is not waited for.
        return systemClock.sleep(LAST_CALL_MS);
      });
      await Promise.race([closed, destroyed]);
      await app.stop();
    },
    flush: () => output.flush(),
  };
}
