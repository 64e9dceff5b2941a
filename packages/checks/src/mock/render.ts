// Turns a response's examples and schemas into headers and a body, and says where they do not agree.
import {
  addCallerHeaders,
  HttpError,
  isJsonType,
  type ReplyHeaders,
  reply,
  stringify,
  utf8Bytes,
} from "@wirebin/core";
import {
  decodeJson,
  EXAMPLES,
  HAS_GAP,
  isObject,
  type Schema,
  type Validator,
  withOriginals,
} from "@wirebin/input";
import { toIssues } from "../schema/issues.ts";
import type { Choice } from "./choose.ts";
import type { Described, Example } from "./describer.ts";
import type { Response } from "./responses.ts";
import { sample } from "./sample/index.ts";
import { withoutExcused } from "./sample/one-way.ts";
import { asText, serialize } from "./serialize.ts";

/**
 * OpenAPI ignores a declared `Content-Type`. The others would say what is not so of the body, the connection or the
 * time, or would make a browser refuse the reply.
 */
const NOT_OURS_TO_SET =
  /^(content-(type|length|encoding)|transfer-encoding|connection|keep-alive|upgrade|trailer|date|access-control-.*)$/i;
/** For headers whose form is set by HTTP, where a schema says only "string". */
const USUAL_VALUES = new Map([
  ["etag", '"1"'],
  ["retry-after", "1"],
  ["last-modified", "Wed, 01 Jan 2020 00:00:00 GMT"],
  ["expires", "Wed, 01 Jan 2020 00:00:00 GMT"],
]);
/** Clients refuse a head of 16 KiB. */
const MAX_HEADER_LENGTH = 4096;

export interface Rendered {
  readonly headers: ReplyHeaders;
  readonly body?: string;
  readonly isJson?: boolean;
  readonly size: number;
  readonly warnings: readonly string[];
}

interface Value {
  readonly value: unknown;
  readonly warnings: readonly string[];
}

export function renderHeaders(response: Response, validator: Validator): Rendered {
  const headers: ReplyHeaders = {};
  const warnings: string[] = [];
  for (const header of response.headers.filter(({ name }) => !NOT_OURS_TO_SET.test(name))) {
    const { name, schema = {}, examples } = header;
    const key = name.toLowerCase();
    const usual = USUAL_VALUES.get(key);
    // A header is text, so it is no flaw if an example is a number where the schema says string, or the reverse.
    const { value, warnings: own } = examples[0]
      ? { value: examples[0].original, warnings: [] }
      : madeValue(usual ? { allOf: [schema, { default: usual }] } : schema, validator, `header ${name}`);
    const lines = headerLines(header, value).map((text): [string, string] => [name, text]);
    if (lines.length === 0) continue;
    try {
      if (lines.join().length > MAX_HEADER_LENGTH)
        throw new HttpError(400, `has over ${MAX_HEADER_LENGTH} characters`);
      // For its checks: a name or a value that HTTP does not allow is refused.
      headers[key] = addCallerHeaders(reply(null), lines, {}).headers[key] ?? "";
      warnings.push(...own);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      warnings.push(`header ${name} is left out, since it ${error.issues?.[0]?.message ?? error.message}`);
    }
  }
  return { headers, warnings, size: Object.values(headers).join().length };
}

function headerLines({ name, style }: Described, value: unknown): string[] {
  if (style === "json") return [asText(value)];
  const parts = isObject(value)
    ? Object.entries(value).map(([key, each]) => `${key}${style === "exploded" ? "=" : ","}${asText(each)}`)
    : [value].flat().map(asText);
  if (/^set-cookie$/i.test(name)) return parts;
  const text = parts.join(",").trim();
  return /^link$/i.test(name) ? [withoutNextPage(text)].filter(Boolean) : [text];
}

/** An SDK would follow such a link out of the test, to the host in the example. */
function withoutNextPage(links: string): string {
  return links
    .split(/,\s*(?=<)/)
    .filter((link) => !/;\s*rel="?next\b/i.test(link))
    .join(", ");
}

export function renderBody(
  { media, type }: Pick<Choice, "media" | "type">,
  example: Example | undefined,
  validator: Validator,
): Rendered {
  const { shapes } = validator;
  const schema = media.schema ?? media.itemSchema;
  const isBinary = schema !== undefined && shapes.keyword(schema, "format") === "binary";
  const isJson = isJsonType(type) && !isBinary && !example?.isSerialized;
  const { value, warnings } = example
    ? exampleValue(example, media, isJson, validator)
    : madeValue(schema ?? { type: isJson ? "object" : "string" }, validator, "body");
  const written = isJson
    ? undefined
    : serialize(value, type, {
        schema: schema ?? {},
        shapes,
        isExample:
          example !== undefined ||
          shapes.flatten(schema ?? {}).some((each) => each[EXAMPLES]?.includes(value)),
        isItem: !media.schema,
      });
  const body = written?.body ?? `${stringify(value)}\n`;
  const declared = media.name.includes("*") ? type : media.name;
  return {
    headers: { "content-type": written?.type ?? contentType(declared, type) },
    body,
    isJson,
    size: utf8Bytes(body).length,
    warnings: [...warnings, ...(written?.warnings ?? [])],
  };
}

/** The declared parameters stay, but for a charset: every text is sent as UTF-8. */
function contentType(declared: string, type: string): string {
  const plain = /^[ -~]+$/.test(declared) ? declared : type.replace(/[^ -~]/g, "");
  if (/charset=/i.test(plain)) return plain.replace(/charset=[^;]*/i, "charset=utf-8");
  return type.startsWith("text/") && type !== "text/event-stream" ? `${plain}; charset=utf-8` : plain;
}

function madeValue(schema: Schema, validator: Validator, what: string): Value {
  const value = sample(schema, validator);
  const gaps = validator.shapes.reaches(schema, HAS_GAP)
    ? [
        `a part of the schema of the ${what} cannot be read, such as a $ref that points at nothing, so any value stands for it`,
      ]
    : [];
  return {
    value,
    warnings: [
      ...gaps,
      ...breaches(value, value, schema, validator, `the ${what} that was made from its schema`),
    ],
  };
}

function exampleValue(example: Example, { schema }: Described, isJson: boolean, validator: Validator): Value {
  let { value, original } = example;
  if (
    typeof value === "string" &&
    !(
      schema &&
      isJson &&
      validator.start().accepts(schema, value) &&
      validator.shapes.of(schema).types.includes("string")
    )
  ) {
    // The text of a document. Only JSON is read, and held to the schema.
    const parsed = isJson ? parsedJson(value) : undefined;
    if (parsed) [value, original] = [parsed.value, withOriginals(parsed.value, parsed.original)];
    else if (!isJson && !(schema && validator.shapes.of(schema).types.includes("string")))
      return { value, warnings: [] };
  }
  if (!schema || example.isSerialized) return { value: original, warnings: [] };
  const what = example.name === undefined ? "the example" : `the example ${JSON.stringify(example.name)}`;
  const checked = withoutExcused(value, schema, validator.start());
  const shown = withOriginals(checked, original);
  return { value: shown, warnings: breaches(checked, shown, schema, validator, what) };
}

function parsedJson(text: string): { value: unknown; original: unknown } | undefined {
  try {
    return /^\s*[{[]/.test(text) ? decodeJson(text) : undefined;
  } catch {
    return undefined;
  }
}

function breaches(
  value: unknown,
  original: unknown,
  schema: Schema,
  validator: Validator,
  what: string,
): string[] {
  const failures = validator.start().failures(schema, value, original);
  if (failures.length === 0) return [];
  const [first, ...others] = toIssues(
    failures,
    { schema, in: "body", steps: [], isSecret: false },
    validator.shapes,
  );
  const more = others.length > 0 ? `, and ${others.length} more` : "";
  return [
    `${what} breaks ${what.startsWith("the example") ? "its schema" : "it"}: ${first?.path || "it"} ${first?.message}${more}`,
  ];
}
