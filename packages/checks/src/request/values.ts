import {
  DecodeError,
  dict,
  HttpError,
  type HttpRequest,
  type Issue,
  isFormType,
  issuePath,
  type Warning,
} from "@wirebin/core";
import {
  BINARY,
  customMessage,
  type Decoded,
  formatOf,
  isBinary,
  isSecretName,
  isStackOverflow,
  prepare,
  type Reading,
  type Run,
  readDocument,
  type Validator,
  withOriginals,
} from "@wirebin/input";
import type { Parameter } from "../load/inputs.ts";
import type { Operation } from "../load/model.ts";
import { fillDefaults, MAX_FILLED_SIZE } from "../schema/defaults.ts";
import { type Subject, toIssues } from "../schema/issues.ts";
import { findMedia } from "./media.ts";
import { decodeParameter, type Matched } from "./parameters.ts";

interface Outcome {
  readonly value?: unknown;
  readonly issues: readonly Issue[];
}

const MAX_WARNINGS = 20;
const GROUPS = {
  path: "path",
  query: "query",
  querystring: "query",
  header: "headers",
  cookie: "cookies",
} as const;

/** Checks every part of a request. Throws a 415 or a 400 if its body cannot be read. */
export async function checkRequest(
  request: HttpRequest,
  operation: Operation,
  path: Matched["path"],
  validator: Validator,
): Promise<{ checked: { body: unknown }; issues: Issue[]; warnings: Warning[] }> {
  const checked = { operation: operation.id, path: dict(), query: dict(), headers: dict(), cookies: dict() };
  const issues: Issue[] = [];
  const reading: Reading = { run: validator.start(), warnings: [] };
  for (const parameter of operation.parameters) {
    const name = parameter.in === "header" ? parameter.name.toLowerCase() : parameter.name;
    const outcome = await checkParameter(parameter, { request, operation, path }, reading);
    checked[GROUPS[parameter.in]][name] = outcome.value;
    issues.push(...outcome.issues);
  }
  const source = isFormType(request.mediaType.type) ? "form" : "body";
  const body = await checkBody(request, operation, source, reading).catch((error: unknown) => {
    const { message, code } = asDecodeError(error);
    throw new HttpError(400, `Malformed body: ${message}`, {
      issues: [{ in: source, path: "", message, code }],
    });
  });
  return {
    checked: { ...checked, body: body.value ?? null },
    issues: [...issues, ...body.issues],
    warnings: reading.warnings.slice(0, MAX_WARNINGS),
  };
}

/** The error, if it is the sender's doing. Any other is thrown on. */
function asDecodeError(error: unknown): DecodeError {
  if (error instanceof DecodeError) return error;
  if (!isStackOverflow(error)) throw error;
  return new DecodeError("too_deep", "The data and its schema's alternatives nest too deeply to be checked");
}

/** Any cookie may be a credential, whatever its name. So is the API key of a security scheme. */
function isCredential({ name, in: place }: Parameter, { security }: Operation): boolean {
  const isApiKey = security
    .flat()
    .some(
      ({ scheme }) =>
        scheme.kind === "apiKey" && scheme.in === place && scheme.key.toLowerCase() === name.toLowerCase(),
    );
  return place === "cookie" || isApiKey || isSecretName(name);
}

async function checkParameter(parameter: Parameter, matched: Matched, reading: Reading): Promise<Outcome> {
  const { name, schema, required } = parameter;
  const subject = {
    schema,
    in: parameter.in,
    steps: [name],
    isSecret: isCredential(parameter, matched.operation),
  };
  try {
    const sent = await decodeParameter(parameter, matched, reading);
    if (typeof sent === "string") return absent(subject, required && sent === "absent", reading.run);
    return checkValue(sent, subject, reading);
  } catch (error) {
    const { message, code } = asDecodeError(error);
    return { issues: [{ in: parameter.in, path: issuePath([name]), message, code }] };
  }
}

async function checkBody(
  request: HttpRequest,
  { body }: Operation,
  source: string,
  reading: Reading,
): Promise<Outcome> {
  const { run } = reading;
  const { content: bytes, budget } = await request.contentTo("parse");
  const { mediaType } = request;
  const { type } = mediaType;
  const media = findMedia(body, mediaType);
  const subject = { schema: media?.schema ?? {}, in: source, steps: [], isSecret: false };
  // An empty form is a form whose fields are all missing.
  if (bytes.length === 0 && !(media && type === "application/x-www-form-urlencoded")) {
    return absent({ ...subject, schema: {} }, body?.required ?? false, run);
  }
  const { shapes } = run.rules;
  const takesBytes = media && ["string", undefined].includes(shapes.of(media.schema).types[0]);
  const isFile = takesBytes && isBinary(media.schema, shapes);
  const format = isFile ? BINARY : (formatOf(type) ?? (takesBytes ? BINARY : undefined));
  const pause = (): Promise<void> | undefined => request.pause();
  let sent: Decoded;
  if (media?.decode) sent = await media.decode(bytes, pause);
  else if (media && format)
    sent = await readDocument(format, bytes, mediaType, media, { ...reading, budget, pause });
  else throw unsupported(type, [...(body?.content.keys() ?? [])]);
  await pause();
  const outcome = checkValue(sent, subject, reading);
  await pause();
  return outcome;
}

function unsupported(type: string, taken: readonly string[]): HttpError {
  const listed = taken.map((each) => (each.includes("*") ? `a format that can be decoded (${each})` : each));
  const message = `expected ${listed.join(" or ") || "no body"}, got ${type || "a body without a type"}`;
  return new HttpError(415, `Unsupported media type: ${message}`, {
    issues: [{ in: "header", path: "content-type", message, code: "media_type" }],
  });
}

function absent(subject: Subject, required: boolean, { rules: { shapes } }: Run): Outcome {
  if (!required) return { value: shapes.keyword(subject.schema, "default"), issues: [] };
  const message = customMessage(shapes.describing(subject.schema), "required") ?? "is required";
  return { issues: [{ in: subject.in, path: issuePath(subject.steps), message, code: "required" }] };
}

function checkValue(sent: Decoded, subject: Subject, { run, warnings }: Reading): Outcome {
  const { schema } = subject;
  const { original } = sent;
  const value = prepare(sent, schema, run);
  const failures = run.failures(schema, value, original);
  const issues = [...(sent.issues ?? []), ...toIssues(failures, subject, run.rules.shapes)];
  if (issues.length > 0) return { issues };
  let filled = fillDefaults(value, original, schema, run);
  if (filled === undefined) {
    const message = `Defaults are left out of checked, since they would add more than ${MAX_FILLED_SIZE} characters`;
    warnings.push({ code: "defaults_left_out", message });
    filled = value;
  }
  const isUnchanged = !sent.isText && original === sent.value;
  return { value: isUnchanged ? filled : withOriginals(filled, original), issues };
}
