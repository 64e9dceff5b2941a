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
const NO_TARGET = /(?!)/;

export interface Running {
  readonly url: string;
  readonly wireUrl: string | undefined;
  readonly mockUrl: string | undefined;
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
  const {
    host,
    port,
    wirePort = 0,
    mockPort = 0,
    readTimeout: readTimeoutMs,
    maxDelay: maxDelayMs,
  } = settings;
  // Notices wait for the announcement, which has to be the first line.
  let waiting: string[] | undefined = [];
  const notify = (message: string): void => void (waiting?.push(message) ?? terminal.notify(message));
  const output = new LogOutput((text) => terminal.write("stdout", text), notify);
  const stopping = new AbortController();
  const tls = withClientCertificates(loadTls(settings.tlsCert, settings.tlsKey), settings, runtime);
  let mockUrl: string | undefined;
  const { app, wirePortApp, mockApp, bodyReader } = await assemble(
    settings,
    {
      runtime,
      stopping: stopping.signal,
      mockUrl: () => mockUrl,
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
        speaksHttp2: served !== wirePortApp && !runtime.wireBlindSpots?.cleartext_http2,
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
  const onEngine = (served: App, address: ListenOptions, kept: RegExp): Promise<Listener> =>
    settings.engine === "wire"
      ? onWire(served, address, tls, kept)
      : runtime.listen(served, {
          ...address,
          tls,
          sockets,
          onHandshakeError,
          stalledReaders: new StalledReaders(readTimeoutMs, sendQueue),
          readTimeoutMs,
          maxDelayMs,
          mayDestroy: !isCommand,
        });
  const listeners: Listener[] = [];
  /** Gives the new port's URL. */
  const open = async (
    wanted: number,
    isSecure: boolean,
    listen: (address: ListenOptions) => Promise<Listener>,
  ): Promise<string> => {
    const listener = await listenOrExplain({ host, port: wanted }, listen).catch(async (error: unknown) => {
      stopping.abort();
      await Promise.allSettled([...listeners.map((each) => each.close()), app.stop()]);
      throw error;
    });
    listeners.push(listener);
    return `${isSecure ? "https" : "http"}://${authority(host, listener.port)}`;
  };
  const url = await open(port, Boolean(tls), (address) =>
    onEngine(app, address, rawTargetPattern(settings.prefix ?? "")),
  );
  const wireUrl =
    wirePortApp &&
    (await open(wirePort, false, (address) => onWire(wirePortApp, address, undefined, EVERY_TARGET)));
  mockUrl =
    mockApp && (await open(mockPort, Boolean(tls), (address) => onEngine(mockApp, address, NO_TARGET)));
  if (isCommand) {
    void terminal.say(`wirebin ${VERSION} (${runtime.name}) listening on ${url}`);
    if (wireUrl) void terminal.say(`wire port listening on ${wireUrl}`);
    if (mockUrl) void terminal.say(`mock port listening on ${mockUrl}`);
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
    mockUrl,
    cutOff,
    async stop() {
      app.drain();
      mockApp?.drain();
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
