// Writes a parameter's value in its OpenAPI style.
import { type ExampleParameter, isJsonType, stringify } from "@wirebin/core";
import { isObject } from "@wirebin/input";
import type { Parameter } from "../load/inputs.ts";
import { asText } from "../mock/serialize.ts";

type Pair = [name: string, text: string];

const DELIMITERS = new Map([
  ["spaceDelimited", " "],
  ["pipeDelimited", "|"],
]);

/** The text of one value, not yet percent-encoded. A value that is sent as several pairs is given as a piece of a query. */
export function parameterText(
  parameter: Parameter,
  value: unknown,
): Pick<ExampleParameter, "example" | "is_query"> {
  const { name, in: place, style, content } = parameter;
  const explode = parameter.explode ?? ["form", "cookie"].includes(style);
  const isJson = content !== undefined && isJsonType(content.type);
  const text = isJson ? stringify(value) : asText(value ?? "");
  const members = isObject(value)
    ? Object.entries(value).map(([key, each]): Pair => [key, asText(each)])
    : undefined;
  if (place === "querystring")
    return { example: members && !isJson ? queryOf(members) : encode(text), is_query: true };
  if (content) return { example: text };
  const items = Array.isArray(value) ? value.map(asText) : undefined;
  const pairs = members ?? (items ?? [text]).map((item): Pair => [name, item]);
  if (place === "query" && (members || items)) {
    if (style === "deepObject") return { example: queryOf(bracketed(name, value)), is_query: true };
    if (explode) return { example: queryOf(pairs), is_query: true };
  }
  const words = (explode ? members?.map((pair) => pair.join("=")) : members?.flat()) ?? items ?? [text];
  if (style === "label") return { example: `.${words.join(explode ? "." : ",")}` };
  if (style !== "matrix") return { example: words.join(DELIMITERS.get(style) ?? ",") };
  return { example: (explode ? pairs : [[name, words.join()]]).map((pair) => `;${pair.join("=")}`).join("") };
}

/** The pairs of `name[a][b]=1`. */
function bracketed(name: string, value: unknown): Pair[] {
  if (!isObject(value) && !Array.isArray(value)) return [[name, asText(value)]];
  return Object.entries(value).flatMap(([key, each]) => bracketed(`${name}[${key}]`, each));
}

function queryOf(pairs: readonly Pair[]): string {
  return pairs
    .map(([name, text]) => `${encode(name).replace(/%5[BD]/g, decodeURI)}=${encode(text)}`)
    .join("&");
}

function encode(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}
