import { isObject, isScalar } from "../json.ts";
import type { Style } from "../read/model.ts";

export type Pair = readonly [name: string, text: string];
type Encode = (text: string) => string;

const DELIMITERS: Readonly<Record<string, string>> = {
  form: ",",
  cookie: ",",
  spaceDelimited: " ",
  pipeDelimited: "|",
};

/**
 * The names and values, already encoded, that a value is in a query, a form or a cookie.
 * Undefined if it has no spelling in that style that can be read in only one way.
 */
export function toPairs(
  name: string,
  value: unknown,
  { style, explode }: Style,
  encode: Encode,
): Pair[] | undefined {
  const delimiter = DELIMITERS[style];
  const members = membersOf(value, explode ? "" : (delimiter ?? ""));
  if (!members) return undefined;
  const pair = (key: string, text: string): Pair => [encode(key), encode(text)];
  if (style === "deepObject") {
    const isPlain = isObject(value) && members.every(([key]) => !/[[\]]/.test(key));
    return isPlain ? members.map(([key, text]) => pair(`${name}[${key}]`, text)) : undefined;
  }
  if (delimiter === undefined) return undefined;
  if (explode) return members.map(([key, text]) => pair(isObject(value) ? key : name, text));
  const texts = isObject(value) ? members.flat() : members.map(([, text]) => text);
  return [[encode(name), texts.map(encode).join(delimiter === "," ? "," : encode(delimiter))]];
}

/** The same for a path or a header, where a value is one text. */
export function toText(
  name: string,
  value: unknown,
  { style, explode }: Style,
  encode: Encode,
): string | undefined {
  const members = membersOf(value, style === "label" ? ",=." : ",=;");
  const start = { simple: "", label: ".", matrix: `;${name}=` }[style];
  if (!members || start === undefined) return undefined;
  const texts = members.map(([key, text]) =>
    isObject(value) ? `${encode(key)}${explode ? "=" : ","}${encode(text)}` : encode(text),
  );
  if (!explode || style === "simple") return start + texts.join(",");
  const each = style === "matrix" && isObject(value) ? ";" : start;
  return texts.map((text) => each + text).join("");
}

/** The texts of a scalar, or of a flat list or object. None may be empty, and no member may hold a delimiter. */
function membersOf(value: unknown, delimiters: string): Pair[] | undefined {
  if (isScalar(value))
    return value === "" || !String(value).isWellFormed() ? undefined : [["", String(value)]];
  const entries = Object.entries(value ?? {});
  const isClear = (member: unknown): boolean =>
    isScalar(member) &&
    membersOf(member, "") !== undefined &&
    ![...delimiters].some((delimiter) => String(member).includes(delimiter));
  if (entries.length === 0 || !entries.flat().every(isClear)) return undefined;
  return entries.map(([key, member]) => [key, String(member)]);
}
