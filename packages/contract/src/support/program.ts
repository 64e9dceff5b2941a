import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT } from "../targets.ts";

/** Polls until `probe` gives something. The limit only catches hangs. */
export async function until<T>(
  probe: () => T | Promise<T>,
  what: string | (() => string),
): Promise<NonNullable<T>> {
  const started = Date.now();
  for (let waited = 0; waited < 30_000; waited = Date.now() - started) {
    const found = await probe();
    if (found) return found;
    // A tenth of the wait so far: a short wait ends promptly, and a long one costs little.
    await sleep(Math.min(2 + waited / 10, 100));
  }
  throw new Error(`Gave up waiting for ${typeof what === "string" ? what : what()}`);
}

/** A process that a test started, with all that it has printed. */
export class Program {
  readonly child: ChildProcessWithoutNullStreams;
  /** The exit code, once the output is complete. */
  readonly exited: Promise<number | null>;
  stdout: string = "";
  stderr: string = "";

  constructor(command: string, args: readonly string[] = [], env: NodeJS.ProcessEnv = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(WIREBIN_|PORT$)/.test(name));
    this.child = spawn("sh", ["-c", `exec ${command} "$@"`, "sh", ...args], {
      cwd: ROOT,
      env: { ...Object.fromEntries(inherited), ...env },
    });
    this.child.stdout.setEncoding("utf8").on("data", (text: string) => {
      this.stdout += text;
    });
    this.child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.stderr += text;
    });
    this.exited = once(this.child, "close").then(([code]) => code);
  }

  /** The first group of a pattern, once stderr has it. */
  announced(pattern: RegExp): Promise<string> {
    return until(
      () => {
        if (this.child.exitCode !== null) throw new Error(`The program exited: ${this.stderr}`);
        return pattern.exec(this.stderr)?.[1];
      },
      () => `${pattern} in: ${this.stderr}`,
    );
  }

  /** The first line on stdout that has this text. */
  logLine(text: string): Promise<string> {
    const find = (): string | undefined =>
      this.stdout
        .split("\n")
        .slice(0, -1)
        .find((line) => line.includes(text));
    return until(find, `a log line with ${text}`);
  }

  /** Ends it, politely at first, since a wrapper has to pass the signal on. */
  async stop(): Promise<void> {
    this.child.kill("SIGTERM");
    const timers = [
      setTimeout(() => this.child.kill("SIGTERM"), 200),
      setTimeout(() => this.child.kill("SIGKILL"), 3000),
    ];
    await this.exited;
    for (const timer of timers) clearTimeout(timer);
  }
}
