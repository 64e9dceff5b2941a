import type { TObject, TSchema } from "@sinclair/typebox";
import { Check, Default } from "@sinclair/typebox/value";
import type { HttpRequest } from "@wirebin/core";
import {
  append,
  compactJson,
  DecodeError,
  type Dict,
  decodeText,
  dict,
  HttpError,
  type Issue,
  invalid,
  isFormType,
  isJsonType,
  MAX_ISSUES,
  parseForm,
} from "@wirebin/core";
import { coerce } from "@wirebin/input";
import type { Context, Input, InputSpec, InputSteps, Pipe } from "./input-types.ts";
import { pathParams } from "./router.ts";
import { schemaIssues } from "./schema-issues.ts";
import type { AnyDeps } from "./token.ts";

/** What OpenAPI, and an issue's `in`, call each part of the input. */
export const SOURCES: Readonly<Record<keyof Input, string>> = {
  params: "path",
  query: "query",
  headers: "header",
  cookies: "cookie",
  form: "form",
  body: "body",
};

/** The place where an input is wired. */
export interface InputScope {
  /** Names the endpoint in start-up errors. */
  readonly label: string;
  /** The app's, the module's and the endpoint's, in that order. */
  readonly levels: readonly InputSteps[];
  /** The pipes of all levels, in order. */
  readonly pipes: readonly Pipe[];
}

/** Gives the function that reads an input for a request, or undefined if there is nothing to read. */
export function compileInput(
  input: Input | undefined,
  _spec: InputSpec,
  { pipes }: InputScope,
): ((request: HttpRequest, deps: AnyDeps) => Promise<Context>) | undefined {
  return input && ((request) => readInput(request, input, pipes));
}

/** Reads, pipes, coerces and checks each declared part. Throws one 400 with the issues of all. */
async function readInput(request: HttpRequest, input: Input, pipes: readonly Pipe[]): Promise<Context> {
  const context: Context & Dict<unknown> = { request };
  const issues: Issue[] = [];
  for (const [part, schema] of Object.entries(input) as [keyof Input, TSchema][]) {
    let value =
      part === "form" || part === "body" ? await readBody(request, part) : readHead(request, part, schema);
    for (const pipe of pipes) value = pipe(value, part);
    if (part !== "body") value = coerceFields(value as Dict<unknown>, schema as TObject);
    value = Default(schema, value);
    if (!Check(schema, value)) issues.push(...schemaIssues(schema, value, SOURCES[part]));
    context[part] = value;
  }
  if (issues.length > 0) throw new HttpError(400, "Invalid request", { issues: issues.slice(0, MAX_ISSUES) });
  return context;
}

function readHead(request: HttpRequest, part: keyof Input, schema: TSchema): unknown {
  if (part === "params") return pathParams(request.route?.pattern ?? "", request.path);
  if (part === "cookies") return request.cookies;
  if (part === "query") return Object.assign(dict(), request.query);
  const sent = Object.keys(schema.properties).map((name) => [name, request.header(name)]);
  return Object.fromEntries(sent.filter(([, value]) => value !== undefined));
}

async function readBody(request: HttpRequest, part: "form" | "body"): Promise<unknown> {
  try {
    const bytes = await request.content();
    if (bytes.length === 0) return part === "form" ? dict() : undefined;
    const { mediaType } = request;
    if (!(part === "form" ? isFormType : isJsonType)(mediaType.type)) {
      const wanted = part === "form" ? "a URL-encoded or multipart form" : "application/json";
      throw new HttpError(415, `Content-Type: expected ${wanted}, got ${JSON.stringify(mediaType.type)}`);
    }
    if (part === "body") return JSON.parse(compactJson(decodeText(bytes, mediaType.parameters.charset)));
    const { fields, files = [] } = parseForm(bytes, mediaType);
    for (const file of files) append<unknown>(fields, file.field, file);
    return fields;
  } catch (error) {
    throw error instanceof DecodeError ? invalid(part, "", error.message, error.code) : error;
  }
}

function coerceFields(fields: Dict<unknown>, { properties }: TObject): Dict<unknown> {
  const coerced = Object.assign(dict(), fields);
  for (const [name, schema] of Object.entries(properties)) {
    if (coerced[name] !== undefined) coerced[name] = coerce(coerced[name], schema as object);
  }
  return coerced;
}
