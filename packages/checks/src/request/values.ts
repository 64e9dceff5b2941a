import { DecodeError, dict, HttpError, type HttpRequest, isFormType, type Warning } from "@wirebin/core";
import {
  BINARY,
  customMessage,
  type Finding,
  formatOf,
  isObject,
  isSecretName,
  type Problem,
  prepare,
  type Schema,
  toJsonData,
  withOriginals,
} from "@wirebin/input";
import type { Parameter } from "../load/inputs.ts";
import type { Operation } from "../load/model.ts";
import { fillDefaults } from "../schema/defaults.ts";
import { problemsOf } from "../schema/problems.ts";
import type { Validator } from "../schema/validator.ts";
import { type Decoded, isBinary, readForm } from "./form.ts";
import { findMedia } from "./media.ts";
import { decodeParameter, type Matched } from "./parameters.ts";
import type { Reading } from "./styles.ts";

interface Outcome {
  readonly value?: unknown;
  readonly problems: readonly Problem[];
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
): Promise<{ checked: object; findings: Finding[]; warnings: Warning[] }> {
  const checked = { operation: operation.id, path: dict(), query: dict(), headers: dict(), cookies: dict() };
  const findings: Finding[] = [];
  const reading: Reading = { validator, warnings: [] };
  for (const parameter of operation.parameters) {
    const name = parameter.in === "header" ? parameter.name.toLowerCase() : parameter.name;
    const { value, problems } = await checkParameter(parameter, { request, operation, path }, reading);
    checked[GROUPS[parameter.in]][name] = value;
    findings.push(
      ...problems.map((each) => ({ ...each, in: parameter.in, steps: [parameter.name, ...each.steps] })),
    );
  }
  const source = isFormType(request.mediaType.type) ? "form" : "body";
  const body = await checkBody(request, operation, reading).catch((error: unknown) => {
    if (!(error instanceof DecodeError)) throw error;
    const issues = [{ in: source, path: "", message: error.message, code: error.code }];
    throw new HttpError(400, `Malformed body: ${error.message}`, { issues });
  });
  findings.push(...body.problems.map((each) => ({ ...each, in: source })));
  return {
    checked: { ...checked, body: body.value ?? null },
    findings,
    warnings: reading.warnings.slice(0, MAX_WARNINGS),
  };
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
  const { schema, required } = parameter;
  const { validator } = reading;
  try {
    const sent = await decodeParameter(parameter, matched, reading);
    if (typeof sent === "string") return absent(schema, required && sent === "absent", validator);
    return checkValue(sent, schema, validator, isCredential(parameter, matched.operation));
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return { problems: [{ steps: [], message: error.message, code: error.code }] };
  }
}

async function checkBody(request: HttpRequest, { body }: Operation, reading: Reading): Promise<Outcome> {
  const { validator } = reading;
  const bytes = await request.content();
  const { mediaType } = request;
  const { type } = mediaType;
  const media = findMedia(body, mediaType);
  // An empty form is a form whose fields are all missing.
  if (bytes.length === 0 && !(media && type === "application/x-www-form-urlencoded")) {
    return absent({}, body?.required ?? false, validator);
  }
  const { shapes } = validator;
  const takesBytes = media && ["string", undefined].includes(shapes.of(media.schema).types[0]);
  const isFile = takesBytes && isBinary(media.schema, shapes);
  const format = isFile ? BINARY : (formatOf(type) ?? (takesBytes ? BINARY : undefined));
  if (media?.decode)
    return checkValue({ value: media.decode(bytes), isText: false }, media.schema, validator);
  if (!media || !format) throw unsupported(type, [...(body?.content.keys() ?? [])]);
  const sent =
    isFormType(type) && !isFile
      ? await readForm(bytes, mediaType, media, reading)
      : { value: await format.read({ bytes, mediaType, media, shapes }), isText: format.isText ?? false };
  return checkValue(sent, media.schema, validator);
}

function unsupported(type: string, taken: readonly string[]): HttpError {
  const listed = taken.map((each) => (each.includes("*") ? `a format that can be decoded (${each})` : each));
  const message = `expected ${listed.join(" or ") || "no body"}, got ${type || "a body without a type"}`;
  return new HttpError(415, `Unsupported media type: ${message}`, {
    issues: [{ in: "header", path: "content-type", message, code: "media_type" }],
  });
}

function absent(schema: Schema, required: boolean, { shapes }: Validator): Outcome {
  if (!required) return { value: shapes.keyword(schema, "default"), problems: [] };
  const message = customMessage(shapes.flatten(schema), "required") ?? "is required";
  return { problems: [{ steps: [], message, code: "required" }] };
}

function checkValue(
  { value: sent, isText, typed = [], problems: found = [] }: Decoded,
  schema: Schema,
  validator: Validator,
  isSecret = false,
): Outcome {
  const value = prepare(toJsonData(sent), schema, isText, validator);
  if (typed.length > 0 && isObject(value)) {
    const uncoerced = prepare(toJsonData(sent), schema, false, validator) as Record<string, unknown>;
    for (const name of typed) value[name] = uncoerced[name];
  }
  const problems = [...found, ...problemsOf(value, schema, validator, isSecret, sent)];
  return problems.length > 0
    ? { problems }
    : { value: withOriginals(fillDefaults(value, schema, validator), sent), problems };
}
