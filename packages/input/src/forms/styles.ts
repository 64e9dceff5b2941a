// Puts a value together from the texts that its OpenAPI style spreads it over. A text is split while it
// is still percent-encoded, so that an encoded delimiter stays inside its item.
import { DecodeError, type Warning, type WorkBudget } from "@wirebin/core";
import type { Pause } from "../formats/data.ts";
import { MAX_VALUES, valueCounter } from "../formats/data.ts";
import { prepare } from "../prepare.ts";
import type { Run } from "../schema/run.ts";
import type { Schema } from "../schema/schema.ts";
import type { Shapes } from "../schema/shapes.ts";
import { fromBrackets } from "./brackets.ts";

/** How a value is spread over text, in OpenAPI's terms. */
export interface Style {
  readonly style: string;
  /** Undefined if the contract leaves it to the default. */
  readonly explode: boolean | undefined;
  readonly allowReserved?: boolean | undefined;
}

/** Named texts: a query, cookies, a header, a path value or a form. */
export interface Texts {
  /** By decoded name; the values are still encoded. */
  readonly values: ReadonlyMap<string, readonly string[]>;
  decode(text: string): string;
}

/** The value to look for. */
export interface Wanted extends Style {
  readonly name: string;
  readonly schema: Schema;
  readonly required?: boolean | undefined;
  /** Whether a name belongs to another value. An open object does not take it, and it is no sign of an optional one. */
  isTaken(name: string): boolean;
}

/** What reading one request takes, and what it has to warn of. */
export interface Reading {
  readonly run: Run;
  readonly warnings: Warning[];
  /** What is left of a compressed body's budget, for the documents in its fields. */
  readonly budget?: WorkBudget | undefined;
  /** Lets other requests run between two steps of reading a body. */
  readonly pause?: Pause;
}

const DELIMITERS: Readonly<Record<string, RegExp>> = { spaceDelimited: / |%20/, pipeDelimited: /\||%7C/i };

/** One value, with its scalars still as text, or undefined if it is absent. Throws a `DecodeError`. */
export function readStyled(texts: Texts, wanted: Wanted, reading: Reading): unknown {
  const { name, style, explode, schema } = wanted;
  const { types } = reading.run.rules.shapes.of(schema);
  const sent = texts.values.get(name);
  if (style === "deepObject" && !sent) return readBrackets(texts, wanted, reading);
  if (sent && style === "matrix") return readMatrix(sent.join(), texts, wanted, reading);
  if (sent && style === "label") return readLabel(sent.join(), texts, wanted, reading);
  if (sent && types.includes("array") && style !== "deepObject")
    return readList(sent, texts, wanted, reading);
  const isObject = types.includes("object") && !(sent && types.includes("string"));
  const isSpread =
    style === "form" || style === "cookie" ? explode !== false : explode && style in DELIMITERS;
  if (!sent) return isObject && isSpread ? readMembers(texts, wanted, reading) : undefined;
  const [text = ""] = sent;
  if (!isObject || isSpread || style === "deepObject" || sent.length > 1) return decoded(sent, texts);
  const words = split(text, texts, wanted, text.includes(",") ? "," : /%2C/i);
  return (explode ? fromAssignments(words, texts) : fromAlternating(words, texts)) ?? texts.decode(text);
}

/** Reads `name[a][b]=1`. */
function readBrackets(texts: Texts, { name, schema }: Wanted, { run }: Reading): unknown {
  const own = [...texts.values].filter(([key]) => key.startsWith(`${name}[`));
  const fields = own.map(([key, sent]) => [key, decoded(sent, texts)] as const);
  return fromBrackets(fields, name, schema, run.rules.shapes);
}

/** Whether a value that arrived as text would pass. */
function fits(value: unknown, schema: Schema, { run }: Reading): boolean {
  return run.accepts(schema, prepare({ value, isText: true }, schema, run));
}

/** Whether a schema takes any text, so that a comma in it is no delimiter. */
function isFreeText(schema: Schema, shapes: Shapes): boolean {
  const { types } = shapes.of(schema);
  const isConstrained = ["enum", "format"].some((keyword) => shapes.keyword(schema, keyword) !== undefined);
  return (types.length === 0 || types.includes("string")) && !isConstrained;
}

/** Groups pairs by name, in their order. */
export function grouped<T>(pairs: Iterable<readonly [string, T]>): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const [name, value] of pairs) {
    const group = groups.get(name) ?? [];
    group.push(value);
    groups.set(name, group);
  }
  return groups;
}

/** Splits `a=1` at its first `=`. Without one, the value is empty. */
export function assignment(text: string, decode: Texts["decode"]): [name: string, encoded: string] {
  const [name = "", value = ""] = text.split(/=(.*)/s, 2);
  return [decode(name), value];
}

/** One text, or several if a name was repeated. */
export function decoded(sent: readonly string[], { decode }: Texts): string | string[] {
  return sent.length === 1 ? decode(sent[0] as string) : sent.map((text) => decode(text));
}

function readList(sent: readonly string[], texts: Texts, wanted: Wanted, reading: Reading): unknown {
  const { name, style, explode, schema, allowReserved } = wanted;
  const { shapes } = reading.run.rules;
  const { types, items } = shapes.of(schema);
  const repeatsName = style === "form" || style === "cookie";
  if (explode && style !== "simple") return orScalar(sent.map((text) => texts.decode(text)));

  // The default is to repeat the name. A comma list counts too, where it cannot be one item.
  const isOneItem = (text: string): boolean =>
    repeatsName &&
    explode === undefined &&
    (!/,|%2C/i.test(text) || isFreeText(items, shapes) || fits(texts.decode(text), items, reading));
  const splitAt = (comma: string | RegExp): string[] => {
    const count = valueCounter();
    return sent.flatMap((text) => {
      const words = isOneItem(text) ? [text] : split(text, texts, wanted, comma);
      count(words.length);
      return words.map((word) => texts.decode(word));
    });
  };
  const strict = splitAt(",");
  if (allowReserved || sent.some((text) => text.includes(","))) return orScalar(strict);

  // Many clients encode the whole list, with its commas.
  const lenient = splitAt(/%2C/i);
  if (lenient.length === strict.length) return orScalar(strict);
  if (!fits(lenient, schema, reading) && fits(strict, schema, reading)) return orScalar(strict);
  const message = `The encoded commas in ${JSON.stringify(name)} were read as delimiters`;
  reading.warnings.push({ code: "encoded_delimiter", message });
  return lenient;

  function orScalar(list: string[]): unknown {
    const mayBeScalar = types.some((type) => !["array", "null"].includes(type));
    return mayBeScalar && list.length === 1 && fits(list[0], schema, reading) ? list[0] : list;
  }
}

/** The words of a text, still encoded. `comma` is the delimiter unless the style has its own. */
function split(text: string, { decode }: Texts, { style }: Style, comma: string | RegExp): string[] {
  const isEncoded = decode("%2C") === ",";
  const delimiter =
    style === "pipeDelimited" && (text.includes("|") || !isEncoded)
      ? "|"
      : (DELIMITERS[style] ?? (isEncoded ? comma : ","));
  const words = text === "" ? [] : text.split(delimiter, 2 * MAX_VALUES + 1);
  valueCounter(2)(words.length);
  // Repeated header lines are joined with a space after the comma.
  return style === "simple" ? words.map((word) => word.trim()) : words;
}

/** An exploded object, whose members are sent under their own names. */
function readMembers(texts: Texts, { schema, required, isTaken }: Wanted, reading: Reading): unknown {
  const { shapes } = reading.run.rules;
  const { properties } = shapes.of(schema);
  const isOpen = Boolean(
    shapes.keyword(schema, "patternProperties") ??
      shapes.keyword(schema, "additionalProperties") ??
      properties.size === 0,
  );
  const members = [...texts.values].filter(([key]) => properties.has(key) || (isOpen && !isTaken(key)));
  if (!members.some(([key]) => required || !isTaken(key))) return undefined;
  return Object.fromEntries(members.map(([key, sent]) => [key, decoded(sent, texts)]));
}

/** Reads the words `a=1` and `b=2`. */
function fromAssignments(words: readonly string[], texts: Texts): object | undefined {
  if (!words.every((word) => /=|%3D/i.test(word))) return undefined;
  const pairs = words.map((word) =>
    assignment(word.includes("=") ? word : word.replace(/%3D/i, "="), texts.decode),
  );
  return Object.fromEntries([...grouped(pairs)].map(([key, sent]) => [key, decoded(sent, texts)]));
}

/** Reads the words `a`, `1`, `b` and `2`. */
function fromAlternating(words: readonly string[], { decode }: Texts): object | undefined {
  if (words.length % 2 === 1) return undefined;
  const plain = words.map((word) => decode(word));
  return Object.fromEntries(plain.flatMap((word, at) => (at % 2 === 0 ? [[word, plain[at + 1]]] : [])));
}

/** After its semicolons are split off, the matrix style is the form style. */
function readMatrix(text: string, { decode }: Texts, wanted: Wanted, reading: Reading): unknown {
  const { name, schema, explode = false } = wanted;
  const [before, ...words] = text.split(";");
  const values = grouped(words.map((word) => assignment(word, decode)));
  const isSpread = explode && reading.run.rules.shapes.of(schema).types.includes("object");
  if (before !== "" || (!isSpread && (values.size !== 1 || !values.has(name)))) {
    throw new DecodeError("style", `must be in the matrix style, as in ;${isSpread ? "key" : name}=value`);
  }
  if (!isSpread) return readStyled({ values, decode }, { ...wanted, style: "form", explode }, reading);
  return Object.fromEntries([...values].map(([key, sent]) => [key, decoded(sent, { values, decode })]));
}

/** After its first dot, the label style is the simple style, with dots as delimiters if it is exploded. */
function readLabel(text: string, texts: Texts, wanted: Wanted, reading: Reading): unknown {
  if (text[0] !== ".") throw new DecodeError("style", "must be in the label style, as in .value");
  const { name, schema, explode } = wanted;
  const { types } = reading.run.rules.shapes.of(schema);
  const rest = text.slice(1);
  const values = new Map([[name, [rest]]]);
  const simple = (): unknown => readStyled({ ...texts, values }, { ...wanted, style: "simple" }, reading);
  const isList = types.includes("array");
  if (rest === "" || !(isList || types.includes("object"))) return simple();
  // In `.a=1.5.b=2`, only a dot before a key is a delimiter.
  if (explode && !isList) return fromAssignments(rest.split(/\.(?=[^.=]*=)/), texts) ?? texts.decode(rest);
  const words = rest.split(".");
  const dotted = isList ? words.map((word) => texts.decode(word)) : fromAlternating(words, texts);
  if (explode) return dotted;
  // Up to OpenAPI 3.0.3 and 3.1.0, the examples had dots without `explode` too.
  const value = simple();
  return dotted && !rest.includes(",") && !fits(value, schema, reading) && fits(dotted, schema, reading)
    ? dotted
    : value;
}
