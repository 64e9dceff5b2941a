// What `--json` prints. Saved reports are compared with those of later releases, so this shape only grows.
import { type Static, Type } from "@sinclair/typebox";
import { Value } from "@sinclair/typebox/value";
import { checkJson, decodeText } from "@wirebin/core";

const MAX_FILE_BYTES = 4 * 1024 * 1024;
const OUTCOMES = ["ok", "changed", "refused", "skipped"] as const;

const ResultSchema = Type.Object({
  id: Type.String(),
  outcome: Type.Union(OUTCOMES.map((name) => Type.Literal(name))),
  summary: Type.String(),
  /** A limit, in bytes or seconds. With the outcome `ok`, the limit is at least this. */
  value: Type.Optional(Type.Number()),
  sent: Type.Optional(Type.Unknown()),
  received: Type.Optional(Type.Unknown()),
  hint: Type.Optional(Type.String()),
});

const BackendSchema = Type.Object({
  hostname: Type.String(),
  version: Type.String(),
  runtime: Type.String(),
  engine: Type.String(),
  /** What the first request arrived by. Null if the engine cannot see it. */
  http_version: Type.Union([Type.String(), Type.Null()]),
  /** How many instances answered. */
  replicas: Type.Integer(),
  /** Those that were named or recognised, with `unknown` for one that only left traces. */
  proxies: Type.Array(Type.String()),
  /** What some requests got that should have passed, such as `503`. Absent if all passed. */
  noise: Type.Optional(Type.Array(Type.String())),
});

const ReportSchema = Type.Object({
  url: Type.String(),
  backend: BackendSchema,
  results: Type.Array(ResultSchema, { minItems: 1 }),
});

export type Result = Static<typeof ResultSchema>;
export type Report = Static<typeof ReportSchema>;

export function isFinding({ outcome }: Pick<Result, "outcome">): boolean {
  return outcome === "changed" || outcome === "refused";
}

/** Reads what `--json` once printed. Throws a one-line error. */
export function readReport(file: string): Report {
  const { readFileSync } = process.getBuiltinModule("node:fs");
  try {
    const bytes = readFileSync(file);
    if (bytes.length > MAX_FILE_BYTES) throw new Error(`it has over ${MAX_FILE_BYTES} bytes`);
    const text = decodeText(bytes);
    checkJson(text);
    const json: unknown = JSON.parse(text);
    const flaw = Value.Errors(ReportSchema, json).First();
    if (flaw) throw new Error(`at ${flaw.path || "/"}: ${flaw.message}`);
    return json as Report;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") throw new Error(`${file}: no such file. A URL starts with http:// or https://`);
    throw new Error(`${file}: not a report from wirebin probe --json: ${message}`);
  }
}
