import {
  DecodeError,
  dict,
  HttpError,
  type HttpRequest,
  isFormType,
  percentDecode,
  valuesOf,
  type Warning,
} from "@wirebin/core";
import {
  BINARY,
  customMessage,
  type Fields,
  type Finding,
  formatOf,
  gather,
  isSecretName,
  type Problem,
  parseJson,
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

interface Outcome {
  readonly value?: unknown;
  readonly problems: readonly Problem[];
}

const GROUPS = { path: "path", query: "query", header: "headers", cookie: "cookies" } as const;

/** Checks every part of a request. Throws a 415 or a 400 if its body cannot be read. */
export async function checkRequest(
  request: HttpRequest,
  operation: Operation,
  path: Fields,
  validator: Validator,
): Promise<{ checked: object; findings: Finding[]; warnings: Warning[] }> {
  const checked = { operation: operation.id, path: dict(), query: dict(), headers: dict(), cookies: dict() };
  const findings: Finding[] = [];
  for (const parameter of operation.parameters) {
    const name = parameter.in === "header" ? parameter.name.toLowerCase() : parameter.name;
    const { value, problems } = checkParameter(
      fieldsFor(parameter, request, path),
      parameter,
      validator,
      isCredential(parameter, operation),
    );
    checked[GROUPS[parameter.in]][name] = value;
    findings.push(
      ...problems.map((each) => ({ ...each, in: parameter.in, steps: [parameter.name, ...each.steps] })),
    );
  }
  const source = isFormType(request.mediaType.type) ? "form" : "body";
  const body = await checkBody(request, operation, validator).catch((error: unknown) => {
    if (!(error instanceof DecodeError)) throw error;
    const issues = [{ in: source, path: "", message: error.message, code: error.code }];
    throw new HttpError(400, `Malformed body: ${error.message}`, { issues });
  });
  findings.push(...body.problems.map((each) => ({ ...each, in: source })));
  return { checked: { ...checked, body: body.value ?? null }, findings, warnings: [] };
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

function fieldsFor({ name, in: place }: Parameter, request: HttpRequest, path: Fields): Fields {
  if (place === "path") return { [name]: percentDecode(String(path[name])) };
  if (place === "query") return request.query;
  const fields = dict<unknown>();
  if (place === "header") fields[name] = request.header(name);
  else {
    for (const [key, sent] of Object.entries(request.cookies)) {
      const values = valuesOf(sent).map(percentDecode);
      fields[key] = values.length === 1 ? values[0] : values;
    }
  }
  return fields;
}

function checkParameter(
  fields: Fields,
  parameter: Parameter,
  validator: Validator,
  isSecret: boolean,
): Outcome {
  const { name, schema, isJson, required } = parameter;
  try {
    const sent = isJson ? fields[name] : gather(fields, name, parameter, schema, validator.shapes);
    if (sent === undefined) return absent(schema, required, validator);
    return checkValue(isJson ? parseJson(String(sent)) : sent, schema, !isJson, validator, isSecret);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return { problems: [{ steps: [], message: error.message, code: error.code }] };
  }
}

async function checkBody(request: HttpRequest, { body }: Operation, validator: Validator): Promise<Outcome> {
  const bytes = await request.content();
  const { mediaType } = request;
  const { type } = mediaType;
  const media = [type, type.replace(/\/.*/, "/*"), "*/*"]
    .map((each) => body?.content.get(each))
    .find(Boolean);
  // An empty form is a form whose fields are all missing.
  if (bytes.length === 0 && !(media && type === "application/x-www-form-urlencoded")) {
    return absent({}, body?.required ?? false, validator);
  }
  const { shapes } = validator;
  const takesBytes = media && ["string", undefined].includes(shapes.of(media.schema).types[0]);
  const format = formatOf(type) ?? (takesBytes ? BINARY : undefined);
  if (media?.decode) return checkValue(media.decode(bytes), media.schema, false, validator);
  if (!media || !format) throw unsupported(type, [...(body?.content.keys() ?? [])]);
  return checkValue(
    await format.read({ bytes, mediaType, media, shapes }),
    media.schema,
    format.isText ?? false,
    validator,
  );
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
  sent: unknown,
  schema: Schema,
  isText: boolean,
  validator: Validator,
  isSecret = false,
): Outcome {
  const value = prepare(toJsonData(sent), schema, isText, validator);
  const problems = problemsOf(value, schema, validator, isSecret);
  return problems.length > 0
    ? { problems }
    : { value: withOriginals(fillDefaults(value, schema, validator), sent), problems };
}
