import type { Redactor } from "@wirebin/core";

// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the purpose
const UNSAFE = /[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

/** Writes as `\uXXXX` whatever could end a line, steer a terminal or reorder text. JSON stays valid. */
export function escapeControls(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export type WriteTo = (name: "stdout" | "stderr", text: string) => Promise<unknown>;

/** Writes to a standard stream. A closed one rejects, instead of ending the process. */
export let writeTo: WriteTo = writeThroughProcess;

/** Lets a runtime bring its own way to write. */
export function useStreams(write: WriteTo | undefined): void {
  writeTo = write ?? writeThroughProcess;
}

function writeThroughProcess(name: "stdout" | "stderr", text: string): Promise<void> {
  const stream = process[name];
  if (stream.listenerCount("error") === 0) stream.on("error", () => {});
  return new Promise((resolve, reject) => stream.write(text, (error) => (error ? reject(error) : resolve())));
}

/** Starts every error and notice. The announcement of the ports lacks it, and quotes no request. */
const PREFIX = "wirebin: ";
let stderrRedactor: Redactor | undefined;

/** Keeps the server's token out of errors and notices, which may quote a request. */
export function redactStderr(redactor: Redactor | undefined): void {
  stderrRedactor = redactor;
}

/** Reports an error that a handler did not expect. */
export function sayError(error: unknown): void {
  void say(`${PREFIX}${error instanceof Error ? error.stack : error}`);
}

/** Tells the operator something, as one line on stderr. */
export function say(message: string): Promise<unknown> {
  const clean =
    stderrRedactor && message.startsWith(PREFIX)
      ? PREFIX + stderrRedactor.message(message.slice(PREFIX.length))
      : message;
  return writeTo("stderr", `${escapeControls(clean)}\n`).catch(() => {});
}
