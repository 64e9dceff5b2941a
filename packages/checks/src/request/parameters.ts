import {
  DecodeError,
  type HttpRequest,
  parseMediaType,
  percentDecode,
  utf8Bytes,
  valuesOf,
} from "@wirebin/core";
import {
  assignment,
  type Decoded,
  formatOf,
  grouped,
  type Reading,
  readDocument,
  readStyled,
  type Texts,
  toDecoded,
} from "@wirebin/input";
import type { Parameter } from "../load/inputs.ts";
import type { Operation } from "../load/model.ts";

/** A request, and what it was matched with. */
export interface Matched {
  readonly request: HttpRequest;
  readonly operation: Operation;
  /** The values of the path parameters, still percent-encoded. */
  readonly path: Readonly<Record<string, string>>;
}

/** A parameter's value. `empty` stands for one that `allowEmptyValue` excuses. Throws a `DecodeError`. */
export async function decodeParameter(
  parameter: Parameter,
  matched: Matched,
  reading: Reading,
): Promise<Decoded | "absent" | "empty"> {
  const { name, content } = parameter;
  const texts = textsFor(parameter, matched, reading);
  const sent = texts.values.get(name);
  if (parameter.allowEmptyValue && sent?.every((text) => text === "")) return "empty";
  if (!content) {
    const isTaken = (key: string): boolean => isDeclared(key, parameter.in, matched.operation);
    const value = readStyled(texts, { ...parameter, isTaken }, reading);
    return value === undefined ? "absent" : toDecoded(value, true);
  }
  const format = formatOf(content.type);
  const mediaType = parseMediaType(content.type);
  if (parameter.in === "querystring" && format?.name === "form" && sent)
    return readDocument(format, utf8Bytes(sent.join()), mediaType, content.media, reading);
  if (!sent) return "absent";
  if (sent.length > 1) throw new DecodeError("repeated", `must be sent once, got ${sent.length} values`);
  const text = texts.decode(sent.join());
  return format
    ? readDocument(format, utf8Bytes(text), mediaType, content.media, reading)
    : toDecoded(text, true);
}

function isDeclared(key: string, place: string, { parameters, security }: Operation): boolean {
  return (
    parameters.some((each) => each.in === place && (key === each.name || key.startsWith(`${each.name}[`))) ||
    security
      .flat()
      .some(({ scheme }) => scheme.kind === "apiKey" && scheme.in === place && scheme.key === key)
  );
}

function textsFor(parameter: Parameter, { request, path }: Matched, reading: Reading): Texts {
  const { name } = parameter;
  const only = (text: string | undefined, decode: Texts["decode"]): Texts => ({
    values: new Map(text === undefined ? [] : [[name, [text]]]),
    decode,
  });
  switch (parameter.in) {
    case "path":
      return only(path[name], percentDecode);
    case "header":
      return only(request.header(name), String);
    case "querystring":
      return only(request.queryString || undefined, percentDecode);
    case "query": {
      const pairs = request.queryString.replaceAll("+", " ").split("&").filter(Boolean);
      return { values: grouped(pairs.map((pair) => assignment(pair, percentDecode))), decode: percentDecode };
    }
    case "cookie":
      return cookieTexts(request, parameter, reading);
  }
}

function cookieTexts(
  request: HttpRequest,
  { name, style, explode, schema }: Parameter,
  { run }: Reading,
): Texts {
  const { types, properties } = run.rules.shapes.of(schema);
  const decode = style === "cookie" ? String : percentDecode;
  const isOwn = (key: string): boolean => (key === name && types.includes("array")) || properties.has(key);
  const pairs = Object.entries(request.cookies).flatMap(([key, sent]) =>
    valuesOf(sent).flatMap((text): [string, string][] => {
      // The exploded form style joins its pairs with `&`, even inside a cookie.
      const [first = "", ...rest] = text.split("&");
      const more = rest.map((pair) => assignment(pair, decode));
      const isJoined =
        style === "form" && explode !== false && isOwn(key) && more.every(([each]) => isOwn(each));
      return isJoined ? [[key, first], ...more] : [[key, text]];
    }),
  );
  return { values: grouped(pairs), decode };
}
