const MAX_CAUSES = 5;
const FRAME = /^ +at /;

/**
 * An error as lines: its message, its stack frames, and the same for each cause. A message may quote a
 * request, so it stays one line whatever it contains, and every line but the first is indented.
 */
export function errorLines(error: unknown): string[] {
  const lines = linesOf(error);
  let cause = causeOf(error);
  for (let depth = 0; cause !== undefined && depth < MAX_CAUSES; depth++) {
    const [message, ...frames] = linesOf(cause);
    lines.push(`  caused by ${message}`, ...frames);
    cause = causeOf(cause);
  }
  return lines;
}

function causeOf(error: unknown): unknown {
  return (error as Error | null | undefined)?.cause;
}

function linesOf(error: unknown): string[] {
  const { stack, message } = (error ?? {}) as Partial<Error>;
  if (typeof stack !== "string" || typeof message !== "string") return [textOf(error)];
  // Frames are looked for only after the message, which may have lines that look like them.
  const hasMessage = stack.includes(message);
  const messageEnd = hasMessage ? stack.indexOf(message) + message.length : 0;
  const lines = stack.slice(messageEnd).trimEnd().split("\n");
  const frames = lines.splice(Math.max(1, lines.findLastIndex((line) => !FRAME.test(line)) + 1));
  return [hasMessage ? stack.slice(0, messageEnd) + lines.join("\n") : textOf(error), ...frames];
}

function textOf(value: unknown): string {
  try {
    return String(value);
  } catch {
    return "an object that has no text";
  }
}
