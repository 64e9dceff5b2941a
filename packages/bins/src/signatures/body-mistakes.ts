// The bodies that a sender may have signed before something changed them into the one that arrived.
import {
  concatBytes,
  DecodeError,
  type HttpRequest,
  type Signature,
  utf8Bytes,
  utf8Text,
} from "@wirebin/core";

/** Larger JSON is not written anew. */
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
  for (const [form, json] of jsonForms(text)) {
    if (json === undefined || json === text) continue;
    const message = `The body was signed as JSON ${form}, and then serialised again. Sign and verify the bytes that are sent`;
    yield { cause: "body_reserialized", message, body: utf8Bytes(json) };
  }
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
  const nonAscii = /[\u0080-\uffff]/g;
  yield ["without blanks", compact];
  if (normalized !== compact) yield ["in the way of JavaScript's JSON.stringify", normalized];
  yield ["with a blank after each comma and colon", spaced];
  yield ["indented by 2 spaces", indented(tokens, "  ")];
  yield ["indented by 4 spaces", indented(tokens, "    ")];
  yield ["indented by tabs", indented(tokens, "\t")];
  yield ["in the way of Python's json.dumps", escaped(spaced, nonAscii)];
  yield ["with all but ASCII escaped", escaped(compact, nonAscii)];
  yield ["in the way of PHP's json_encode", escaped(normalized, nonAscii).replaceAll("/", "\\/")];
  yield ["with <, > and & escaped, as Go and Rails do", escaped(compact, /[<>&\u2028\u2029]/g)];
}

function escaped(json: string, characters: RegExp): string {
  return json.replace(characters, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`);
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
