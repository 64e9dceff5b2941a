import {
  andThen,
  clientIp,
  describeHead,
  describeRequest,
  type Echo,
  escapeControls,
  type HttpRequest,
  hideSenderSecrets,
  isoTime,
  Redactor,
  readableDetails,
  readableTarget,
  SENDER_SECRET,
  stringify,
} from "@wirebin/core";
import { type DirectMiddleware, direct } from "@wirebin/kit";
import { wantsColor } from "./console.ts";

/** ANSI codes by a status's first digit: green, cyan, yellow and red. */
const STATUS_COLORS: Readonly<Record<number, number>> = { 2: 32, 3: 36, 4: 33, 5: 31 };
/** How much of a line is escaped in one go. */
const SLICE_LENGTH = 256 * 1024;

export interface LogOptions {
  readonly format: "text" | "json";
  readonly withEcho: boolean;
  readonly redactor: Redactor | undefined;
  line(text: string): void;
}

type EchoOrError = Echo | { readonly error: string };

interface Entry {
  readonly time: string;
  readonly method: string;
  readonly path: string;
  readonly status: number;
  readonly duration_ms: number;
  readonly client: string;
  readonly note: string | undefined;
  echo?: EchoOrError;
}

/** Logs a line for each request, once the head of its reply is ready. */
export function requestLog({ format, withEcho, redactor, line }: LogOptions): DirectMiddleware {
  const toLine = format === "text" ? textLine : withEcho ? stringify : JSON.stringify;
  let isTerminal: boolean | undefined;
  const redact = (text: string): string => redactor?.text(text) ?? text;
  return direct((next) => (request) => {
    const started = performance.now();
    // Asked now: some runtimes forget the peer once it has left.
    const client = clientIp(request.headers, request.peerIp).ip;
    const arrived = Date.now();
    return andThen(next(request), (reply) => {
      const entry: Entry = {
        time: isoTime(arrived),
        method: redact(request.method),
        path: redact(request.route?.policy.secretPath ? request.route.pattern : request.path),
        status: reply.status,
        duration_ms: Math.round((performance.now() - started) * 10) / 10,
        client: redact(client),
        note: reply.logNote && (redactor?.message(reply.logNote) ?? reply.logNote),
      };
      return andThen(withEcho ? echoOrError(request, arrived, redactor) : undefined, (echo) => {
        if (echo) entry.echo = echo;
        // On any route, since a mistyped sender URL still has the secret. There are none without a token.
        const hide = redactor ? hideSenderSecrets : String;
        // Asked only now, since on Bun just looking at stdout would lengthen the start-up.
        isTerminal ??= format === "text" && Boolean(process.stdout.isTTY);
        const text = hide(isTerminal ? terminalText(entry) : toLine(entry));
        if (!isTerminal && text.length > SLICE_LENGTH)
          return writeInSteps(text, request, line).then(() => reply);
        line(isTerminal ? text : escapeControls(text));
        return reply;
      });
    });
  });
}

/** Writes a long line, and lets other requests run while it is escaped. */
async function writeInSteps(text: string, request: HttpRequest, line: LogOptions["line"]): Promise<void> {
  let escaped = "";
  for (let at = 0; at < text.length; at += SLICE_LENGTH) {
    await request.pause();
    escaped += escapeControls(text.slice(at, at + SLICE_LENGTH));
  }
  line(escaped);
  await request.pause();
}

function textLine({ time, method, path, status, duration_ms, client, note, echo }: Entry): string {
  // A forwarded address is the sender's text: quoted if odd, so that it cannot pose as more fields.
  const from = /^[\w.:%-]+$/.test(client) ? client : JSON.stringify(client);
  const text = `${time} ${method} ${path} ${status} ${duration_ms}ms ${from}${note ? ` (${note})` : ""}`;
  // Programs read this JSON from a pipe, so it stays whole although it repeats some of the line.
  return echo ? `${text} ${stringify(echo)}` : text;
}

/** For a person: the line in the colour of its status. An echo adds the query to it, and the rest below it. */
function terminalText(entry: Entry): string {
  const hasColor = wantsColor();
  const { echo, ...summary } = entry;
  const isReadable = echo !== undefined && "method" in echo;
  const text = escapeControls(textLine(isReadable ? { ...summary, path: readableTarget(echo) } : entry));
  const line = hasColor ? `\x1b[${STATUS_COLORS[Math.floor(entry.status / 100)] ?? 0}m${text}\x1b[0m` : text;
  return isReadable ? `${line}\n${readableDetails(echo, hasColor)}` : line;
}

function withoutBody(request: HttpRequest, now: number, size: number): Echo {
  const head = describeHead(request, now);
  const warning = { code: "body_not_logged", message: "The body is left out, since it may hold a secret" };
  return { ...head, body_bytes: size, warnings: [...(head.warnings ?? []), warning] };
}

async function echoOrError(
  request: HttpRequest,
  now: number,
  redactor: Redactor | undefined,
): Promise<EchoOrError> {
  try {
    await request.pause();
    const whole = await describeRequest(request, now);
    await request.pause();
    const shown =
      request.route?.policy.secretBody && whole.body_bytes
        ? withoutBody(request, now, whole.body_bytes)
        : whole;
    // This also finds the secret in a body that is compressed or not text.
    const senderSecret = redactor && request.path.match(SENDER_SECRET)?.[0];
    const echo = senderSecret ? new Redactor(senderSecret).echo(shown) : shown;
    if (senderSecret) await request.pause();
    const clean = redactor?.echo(echo) ?? echo;
    await request.pause();
    return clean;
  } catch (error) {
    const { message } = error as Error;
    return { error: redactor?.message(message) ?? message };
  }
}
