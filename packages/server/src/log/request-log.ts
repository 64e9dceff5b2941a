import {
  clientIp,
  describeRequest,
  type HttpRequest,
  isoTime,
  type Redactor,
  stringify,
} from "@wirebin/core";
import type { Middleware } from "@wirebin/kit";
import { escapeControls } from "./console.ts";

export interface LogOptions {
  readonly format: "text" | "json";
  readonly withEcho: boolean;
  readonly redactor: Redactor | undefined;
  line(text: string): void;
}

/** Logs a line for each request, once the head of its reply is ready. */
export function requestLog({ format, withEcho, redactor, line }: LogOptions): Middleware {
  return async (request, next) => {
    const started = performance.now();
    // Asked now: some runtimes forget the peer once it has left.
    const client = clientIp(request.headers, request.peerIp).ip;
    const arrived = Date.now();
    const reply = await next();
    const entry = {
      time: isoTime(arrived),
      method: request.method,
      path: request.route?.meta.secretPath ? request.route.pattern : request.path,
      status: reply.status,
      duration_ms: Math.round((performance.now() - started) * 10) / 10,
      client,
      note: reply.logNote && (redactor?.message(reply.logNote) ?? reply.logNote),
      echo: withEcho ? await echoOrError(request, arrived, redactor) : undefined,
    };
    if (redactor)
      for (const key of ["method", "path", "client"] as const) entry[key] = redactor.text(entry[key]);
    if (format === "json") line(escapeControls(withEcho ? stringify(entry) : JSON.stringify(entry)));
    else {
      const { time, method, path, status, duration_ms, client, note, echo } = entry;
      // A forwarded address is the sender's text: quoted if odd, so that it cannot pose as more fields.
      const from = /^[\w.:%-]+$/.test(client) ? client : JSON.stringify(client);
      const text = `${time} ${method} ${path} ${status} ${duration_ms}ms ${from}${note ? ` (${note})` : ""}`;
      line(escapeControls(echo ? `${text} ${stringify(echo)}` : text));
    }
    return reply;
  };
}

function echoOrError(request: HttpRequest, now: number, redactor: Redactor | undefined): Promise<object> {
  return describeRequest(request, now).then(
    (echo) => redactor?.echo(echo) ?? echo,
    (error: Error) => ({ error: redactor?.message(error.message) ?? error.message }),
  );
}
