import type { Terminal } from "./log/console.ts";
import type { Running } from "./start.ts";

/** One Ctrl-C under npm arrives twice: from the terminal, and passed on by npm. */
const SAME_SIGNAL_MS = 50;
/** A reader that has stopped reading the log must not keep the process alive. */
const FLUSH_MS = 1000;

/** Stops gracefully on SIGTERM or SIGINT. The timeout or a second signal ends it sooner. */
export function stopOnSignals(starting: Promise<Running>, timeoutMs: number, terminal: Terminal): void {
  let firstAt: number | undefined;
  const exit = async (reason?: string): Promise<void> => {
    setTimeout(() => process.exit(0), FLUSH_MS);
    if (reason) await terminal.notify(`${reason}: cutting off what is still in flight`);
    await (await starting).flush();
    process.exit(0);
  };
  const onSignal = (): void => {
    if (firstAt !== undefined) {
      if (performance.now() - firstAt > SAME_SIGNAL_MS) void exit("second signal");
      return;
    }
    firstAt = performance.now();
    setTimeout(() => exit("--shutdown-timeout has passed"), timeoutMs);
    starting
      .then((running) => running.stop())
      .then(
        () => exit(),
        (error: Error) => exit(error.message),
      );
  };
  process.on("SIGTERM", onSignal);
  process.on("SIGINT", onSignal);
}
