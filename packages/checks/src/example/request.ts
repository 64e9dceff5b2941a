// Makes a request that an operation should accept, from the contract's examples or else from its schemas.
import { type ExampleParameter, type ExampleRequest, isJsonType } from "@wirebin/core";
import { indentJson } from "@wirebin/core/text/json-text";
import { formatOf, type Validator } from "@wirebin/input";
import type { Body, Media, Parameter } from "../load/inputs.ts";
import type { Operation, Scheme } from "../load/model.ts";
import { splitPathKey } from "../load/paths.ts";
import type { Described, Describer } from "../mock/describer.ts";
import { renderBody } from "../mock/render.ts";
import { sample } from "../mock/sample/index.ts";
import { parameterText } from "./styles.ts";

const MAX_DESCRIPTION_LENGTH = 300;
/** What is sent for a media range. */
const TYPE_IN_RANGE = new Map([
  ["*", "application/json"],
  ["*/*", "application/json"],
  ["application/*", "application/json"],
  ["text/*", "text/plain"],
  ["multipart/*", "multipart/form-data"],
]);
/** Well-formed, and enough for a scheme that has no `--contract-secret`. The JWT's claims are `{}`. */
const AUTHORIZATIONS = {
  basic: "Basic dXNlcjpwYXNzd29yZA==",
  bearer: "Bearer example",
  jwt: "Bearer eyJhbGciOiJIUzI1NiJ9.e30.c2lnbmF0dXJl",
};

/** `checking` is the validator that requests are held to. The describer has its own, whose schemas keep their examples. */
export function exampleRequest(
  operation: Operation,
  describer: Describer,
  checking: Validator,
): ExampleRequest {
  /** Where there is no object to read, or a flawed one, the schema alone has to do. */
  const describe: Describe = (name, { source, schema }) => {
    const described = source && describer.tolerant([], () => describer.describe(name, source, []));
    if (described) return [described, describer.validator];
    return [{ name, schema, itemSchema: undefined, examples: [], style: "simple" }, checking];
  };
  const { template } = splitPathKey(operation.path);
  const undeclared = Array.from(template.matchAll(/\{([^{}]*)\}/g), ([, name = ""]) => ({
    name,
    in: "path" as const,
    required: true,
    example: "1",
  }));
  const all = [
    ...undeclared,
    ...operation.parameters.map((each) => exampleParameter(each, describe)),
    ...(operation.security.find((each) => each.length > 0) ?? []).flatMap(({ scheme }) => credential(scheme)),
  ];
  const keyOf = ({ name, in: place }: ExampleParameter): string =>
    `${place} ${place === "header" ? name.toLowerCase() : name}`;
  return {
    path: template === "*" ? "" : template,
    // Of those with one name and place, the last counts.
    parameters: [...new Map(all.map((each) => [keyOf(each), each])).values()],
    body: operation.body && exampleBody(operation.body, describe),
  };
}

type Describe = (name: string, of: Pick<Media, "source" | "schema">) => [Described, Validator];

function exampleParameter(parameter: Parameter, describe: Describe): ExampleParameter {
  const { name, in: place, required, source } = parameter;
  const [{ schema = {}, examples }, validator] = describe(name, parameter);
  const given = examples.find(({ value }) => value !== "" && validator.start().accepts(schema, value));
  const description = source?.at("description").value;
  return {
    name,
    in: place === "querystring" ? "query" : place,
    required: required || place === "path",
    description: typeof description === "string" ? shortened(description) : undefined,
    ...parameterText(parameter, given ? given.original : sample(schema, validator)),
  };
}

function shortened(text: string): string {
  if (text.length <= MAX_DESCRIPTION_LENGTH) return text;
  return `${text.slice(0, MAX_DESCRIPTION_LENGTH).toWellFormed()}…`;
}

/** The field that a security scheme asks for. A secret is never given away, so then the field is empty. */
function credential(scheme: Scheme): ExampleParameter[] {
  if (scheme.kind === "unchecked") return [];
  const field =
    scheme.kind === "apiKey"
      ? { name: scheme.key, in: scheme.in, example: "example" }
      : { name: "Authorization", in: "header" as const, example: AUTHORIZATIONS[scheme.kind] };
  const hasSecret = scheme.secret !== undefined;
  const rule = hasSecret ? "It is checked against --contract-secret" : "Any value of this form passes";
  const description = `For the security scheme "${scheme.name}". ${rule}`;
  return [{ ...field, required: true, description, scheme: scheme.kind, ...(hasSecret && { example: "" }) }];
}

/** In JSON if the operation takes that, or else in the first of its types that is text. */
function exampleBody({ content }: Body, describe: Describe): ExampleRequest["body"] {
  const choices = Array.from(content, ([key, media]) => {
    const range = media.range?.type ?? key;
    const type = TYPE_IN_RANGE.get(range) ?? range;
    const isText = !media.decode && !["msgpack", "cbor"].includes(formatOf(type)?.name ?? "");
    return { type, media, isText };
  });
  const texts = choices.filter(({ isText }) => isText);
  const chosen = texts.find(({ type }) => isJsonType(type)) ?? texts[0];
  if (!chosen) return { content_type: choices[0]?.type ?? "" };
  const [media, validator] = describe(chosen.type, chosen.media);
  const choice = { media, type: chosen.type };
  // An example that breaks its own schema is passed over.
  const fitting = media.examples.find((each) => renderBody(choice, each, validator).warnings.length === 0);
  const { headers, body = "", isJson } = renderBody(choice, fitting, validator);
  return { content_type: String(headers["content-type"]), text: isJson ? indentJson(body.trim()) : body };
}
