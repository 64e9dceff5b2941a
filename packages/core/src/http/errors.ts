import { type Static, Type } from "@sinclair/typebox";
import { json, type Reply, type ReplyHeaders } from "./reply.ts";

export const IssueSchema = Type.Object(
  {
    in: Type.String({ description: "path, query, header, cookie, form or body" }),
    path: Type.String({ description: "The place within it, such as items[2].price" }),
    message: Type.String(),
    code: Type.String(),
  },
  { additionalProperties: false },
);

/** The shape of every error reply. */
export const ErrorSchema = Type.Object({
  error: Type.String(),
  issues: Type.Optional(Type.Array(IssueSchema)),
});

export type Issue = Static<typeof IssueSchema>;

/** The most issues that one reply lists. */
export const MAX_ISSUES = 100;

/** Thrown anywhere on a request's way, it becomes the reply `{error, issues?}`. */
export class HttpError extends Error {
  readonly status: number;
  readonly issues: readonly Issue[] | undefined;
  readonly headers: ReplyHeaders | undefined;

  constructor(
    status: number,
    message: string,
    details: { issues?: readonly Issue[]; headers?: ReplyHeaders } = {},
  ) {
    super(message);
    this.status = status;
    this.issues = details.issues;
    this.headers = details.headers;
  }

  toReply(): Reply {
    return json({ error: this.message, issues: this.issues }, { status: this.status, headers: this.headers });
  }
}

/** A 400 for one bad value. */
export function invalid(source: string, path: string, message: string, code = "invalid"): HttpError {
  return new HttpError(400, "Invalid request", { issues: [{ in: source, path, message, code }] });
}

/** Nobody receives this reply; the log shows it with nginx's status for a client that left. */
export function clientLeft(): HttpError {
  return new HttpError(499, "The client closed the connection");
}

/** The keys and indexes that lead to a place in a value. */
export type Steps = readonly (string | number)[];

/** A hundred issues may have the same name in their paths, so a longer one is cut. */
const MAX_NAME_IN_PATH = 1000;

/** Writes a place in a value as code would: `items[2].price`. */
export function issuePath(steps: Steps): string {
  const written = steps.map((whole, index) => {
    const isLong = typeof whole === "string" && whole.length > MAX_NAME_IN_PATH;
    const step = isLong ? `${whole.slice(0, MAX_NAME_IN_PATH)}…` : whole;
    if (typeof step === "number" || !/^[^\s.[\]"]+$/.test(step)) return `[${JSON.stringify(step)}]`;
    return index === 0 ? step : `.${step}`;
  });
  return written.join("");
}

/** Reads what `issuePath` wrote. */
export function issueSteps(path: string): Steps {
  const steps: (string | number)[] = [];
  for (let at = 0; at < path.length; ) {
    const isBracket = path[at] === "[";
    const start = isBracket || path[at] === "." ? at + 1 : at;
    const isQuoted = path[start] === '"';
    const stops = isQuoted ? '"' : ".[]";
    let end = start + 1;
    while (end < path.length && !stops.includes(path[end] as string))
      end += isQuoted && path[end] === "\\" ? 2 : 1;
    const text = path.slice(start, isQuoted ? ++end : end);
    steps.push(isBracket ? JSON.parse(text) : text);
    at = isBracket ? end + 1 : end;
  }
  return steps;
}

/** A value as a message quotes it: short, and never a whole structure. */
export function preview(value: unknown): string {
  if (Array.isArray(value)) return "an array";
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return value === undefined ? "nothing" : String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60).toWellFormed()}…` : value);
}

/** The 413 for a body past the limit. */
export function bodyTooLarge(limit: number): HttpError {
  return new HttpError(413, `The body is larger than the limit of ${limit} bytes (--max-body)`);
}
