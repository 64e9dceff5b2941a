import { escapeControls, Redactor } from "@wirebin/core";
import { errorLines } from "./error-lines.ts";

/** Whether stdout is a terminal, and NO_COLOR is unset or empty. */
export function wantsColor(): boolean {
  // Deno tells this without the permission that reading the variable would take.
  const { Deno } = globalThis as { Deno?: { noColor: boolean } };
  return Boolean(process.stdout.isTTY) && !(Deno?.noColor ?? process.env.NO_COLOR);
}

export type WriteTo = (name: "stdout" | "stderr", text: string) => Promise<unknown>;

function writeThroughProcess(name: "stdout" | "stderr", text: string): Promise<void> {
  const stream = process[name];
  if (stream.listenerCount("error") === 0) stream.on("error", () => {});
  return new Promise((resolve, reject) => stream.write(text, (error) => (error ? reject(error) : resolve())));
}

/** Starts every error and notice. The announcement of the ports lacks it, and quotes no request. */
const PREFIX = "wirebin: ";

/** One server's way to stdout and stderr. Its token is kept out of errors and notices, which may quote a request. */
export class Terminal {
  /** Writes to a standard stream. A closed one rejects, instead of ending the process. */
  readonly write: WriteTo;
  private readonly redactor: Redactor | undefined;

  constructor(write: WriteTo = writeThroughProcess, token?: string) {
    this.write = write;
    this.redactor = token === undefined ? undefined : new Redactor(token);
  }

  /** Writes lines on stderr, in one piece. A line break within one of them is escaped. */
  say(...lines: string[]): Promise<unknown> {
    return this.write("stderr", `${lines.map(escapeControls).join("\n")}\n`).catch(() => {});
  }

  /** Tells the operator something. */
  readonly notify = (message: string): Promise<unknown> => this.say(PREFIX + this.redacted(message));

  /** Reports an error that a handler did not expect, with its stack and its causes on indented lines. */
  readonly sayError = (error: unknown): void => {
    const [first, ...rest] = errorLines(error).map((line) => this.redacted(line));
    void this.say(PREFIX + first, ...rest);
  };

  private redacted(text: string): string {
    return this.redactor?.message(text) ?? text;
  }
}
