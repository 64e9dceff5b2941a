// The bodies that a sender may have signed before something changed them into the one that arrived.
import {
  concatBytes,
  DecodeError,
  type HttpRequest,
  type Signature,
  utf8Bytes,
  utf8Text,
} from "@wirebin/core";
import { isForm } from "./twilio.ts";

/** A larger form or JSON is not written anew. */
export const MAX_JSON_BYTES: number = 256 * 1024;
/** Indenting deeply nested JSON multiplies its size. */
const MAX_LAYOUT_LENGTH = 4 * MAX_JSON_BYTES;
const [LF, CR] = [10, 13];

export interface EarlierBody {
  readonly cause: NonNullable<Signature["cause"]>;
  readonly message: string;
  readonly body: Uint8Array;
}

/** Whether some of the earlier bodies are not tried, because of the size of the body or of its content. */
export function isTooLargeToTry(request: HttpRequest): Promise<boolean> {
  return request.contentTo("show").then(
    ({ content }) => content.length > MAX_JSON_BYTES,
    (error: unknown) => error instanceof DecodeError && error.code === "inflated_too_large",
  );
}

export async function* earlierBodies(request: HttpRequest, body: Uint8Array): AsyncGenerator<EarlierBody> {
  // A body that does not inflate already has a warning in the capture.
  const { content } = await request.contentTo("show").catch(() => ({ content: body }));
  if (request.headers["content-encoding"] !== undefined && content !== body) {
    const message = "The body was signed before it was compressed. Verify it after inflating it";
    yield { cause: "body_compressed", message, body: content };
  }
  const cause = "body_newline";
  if (body.at(-1) === LF) {
    const message = "The body was given a final newline after it was signed";
    yield { cause, message, body: body.subarray(0, -1) };
    if (body.at(-2) === CR) yield { cause, message, body: body.subarray(0, -2) };
  }
  for (const ending of ["\n", "\r\n"]) {
    const message = "The body was signed with a final newline, which it has lost";
    yield { cause, message, body: concatBytes([body, utf8Bytes(ending)]) };
  }
  const text = content.length <= MAX_JSON_BYTES ? utf8Text(content) : undefined;
  if (text === undefined) return;
  const forms = isForm(request.headers) ? [...formSpellings(text)] : [];
  for (const spellings of [forms, jsonForms(text)])
    for (const [form, written] of spellings) {
      if (written === undefined || written === text) continue;
      const message = `The body was signed as ${spellings === forms ? "a form" : "JSON"} ${form}, and then serialised again. Sign and verify the bytes that are sent`;
      yield { cause: "body_reserialized", message, body: utf8Bytes(written) };
    }
}

/** The same URL-encoded form as common encoders write it. They differ in a space, and in the marks that they leave. */
function* formSpellings(text: string): Generator<[form: string, written: string]> {
  for (const space of ["+", "%20"]) {
    const spaced = text.replace(/\+|%20/g, space);
    yield [`with ${space} for a space`, spaced];
    for (const plain of ["*", "~", "", "!'()*~"]) {
      const respelled = spaced.replace(/[!'()*~]|%(2[1789a]|7e)/gi, (mark) => {
        const character = decodeURIComponent(mark);
        return plain.includes(character)
          ? character
          : `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
      });
      yield [`with ${space} for a space, and other marks escaped`, respelled];
    }
  }
  yield ["with its escapes in upper case", text.replace(/%[\da-f]{2}/gi, (code) => code.toUpperCase())];
  yield ["with its escapes in lower case", text.replace(/%[\da-f]{2}/gi, (code) => code.toLowerCase())];
}

/** The same JSON as common serialisers write it. Nothing for other text. */
function* jsonForms(text: string): Generator<[form: string, json: string | undefined]> {
  let normalized: string;
  try {
    normalized = JSON.stringify(JSON.parse(text));
  } catch {
    return;
  }
  // Working on tokens keeps the order of keys and the spelling of numbers, which parsing loses.
  const tokens = text.match(/"[^"\\]*(?:\\.[^"\\]*)*"|[{[]\s*[}\]]|[{}[\],:]|[^\s{}[\],:"]+/g) ?? [];
  const compact = tokens.join("");
  const spaced = tokens.map((token) => (token === "," || token === ":" ? `${token} ` : token)).join("");
  yield ["without blanks", compact];
  if (normalized !== compact) yield ["in the way of JavaScript's JSON.stringify", normalized];
  yield ["with a blank after each comma and colon", spaced];
  yield ["indented by 2 spaces", indented(tokens, "  ")];
  yield ["indented by 4 spaces", indented(tokens, "    ")];
  yield ["indented by tabs", indented(tokens, "\t")];
  yield ["in the way of Python's json.dumps", escaped(spaced, [NOT_ASCII])];
  yield ["in the way of Java's Gson", escaped(compact, [HTML, GSON_MARKS])];
  yield [
    "in the way of .NET's System.Text.Json",
    escaped(compact, [HTML, NOT_ASCII, DOTNET_MARKS]).replace(/\\(u[\da-f]{4}|.)/g, (found, code: string) =>
      code === '"' ? "\\u0022" : code.length > 1 ? `\\u${code.slice(1).toUpperCase()}` : found,
    ),
  ];
  for (const escapes of ESCAPE_SETS)
    for (const json of new Set([compact, normalized]))
      yield [`with ${escapes.map(({ name }) => name).join(" and ")} escaped`, escaped(json, escapes)];
}

interface Escape {
  readonly name: string;
  readonly characters: string;
}

const SLASH: Escape = { name: "/", characters: "/" };
const HTML: Escape = { name: "<, >, &", characters: "<>&\\u2028\\u2029" };
const NOT_ASCII: Escape = { name: "all but ASCII", characters: "\\u0080-\\uffff" };
const GSON_MARKS: Escape = { name: "=, '", characters: "='" };
const DOTNET_MARKS: Escape = { name: "', +, `", characters: "'+`" };
/** PHP escapes slashes and all but ASCII, Go and Rails what HTML uses, and Shopify slashes too. */
const ESCAPE_SETS = [
  [SLASH],
  [HTML],
  [NOT_ASCII],
  [SLASH, HTML],
  [SLASH, NOT_ASCII],
  [HTML, NOT_ASCII],
  [SLASH, HTML, NOT_ASCII],
];

function escaped(json: string, escapes: readonly Escape[]): string {
  // An escape that is there already is passed over whole, so that `\/` does not become `\\/`.
  const pattern = new RegExp(`\\\\.|[${escapes.map(({ characters }) => characters).join("")}]`, "g");
  return json.replace(pattern, (found) => {
    if (found.length > 1) return found;
    return found === "/" ? "\\/" : `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

function indented(tokens: readonly string[], indent: string): string | undefined {
  let [json, depth] = ["", 0];
  for (const token of tokens) {
    if (token === "{" || token === "[") json += `${token}\n${indent.repeat(++depth)}`;
    else if (token === "}" || token === "]") json += `\n${indent.repeat(--depth)}${token}`;
    else if (token === ",") json += `,\n${indent.repeat(depth)}`;
    else json += token === ":" ? ": " : token;
    if (json.length > MAX_LAYOUT_LENGTH) return undefined;
  }
  return json;
}
