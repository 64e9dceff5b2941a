// Turns what a user's code returned into a reply that every engine can send, or throws an error that
// says what is wrong with it. The engines would each fail in a way of their own, or not at all.
import { type Awaitable, isToken, type Reply, type ReplyBody, reply, valuesOf } from "@wirebin/core";
import { fromResponse } from "./from-response.ts";
import { type Encode, encodedReply, json, jsonFailure } from "./json-reply.ts";
import { fromBlob, isBlob, toBody } from "./reply-body.ts";
import { typeTag } from "./type-tag.ts";

/** What middleware and `mapError` may return. An error counts as thrown. */
export type Sendable =
  | Reply
  | Error
  | Response
  | Blob
  | ArrayBuffer
  | ArrayBufferView
  | ReadableStream
  | AsyncIterable<Uint8Array | string>;

/** What a handler may return: besides all that is `Sendable`, text, and any other value as JSON. */
export type HandlerResult = Reply | string | number | boolean | object | null;

/** The reply for a handler's result. `source` names the code that returned it, and `encode` prepares JSON. */
export function toReply(result: unknown, source: string, encode?: Encode): Awaitable<Reply> {
  if (hasReplyShape(result)) return checkReply(encode ? encodedReply(result, encode) : result, source);
  if (typeof result === "string") return reply(result);
  if (result === undefined || typeof result === "function" || typeof result === "symbol")
    throw new Error(`${source} returned ${describe(result)}: expected a reply, a string or a value for JSON`);
  return asReply(result, source) ?? checkReply(json(encode ? encode(result) : result), source);
}

/** The reply for a result that has to be `Sendable`. */
export function expectReply(result: unknown, source: string): Awaitable<Reply> {
  const made = asReply(result, source);
  if (made) return made;
  throw new Error(`${source} returned ${describe(result)}: expected a reply, from next(), json() or reply()`);
}

/** Whether a value is an error, a reply or a Fetch `Response`. */
export function isAnswer(value: unknown): boolean {
  return isError(value) || hasReplyShape(value) || typeTag(value) === "Response";
}

/** Undefined for text and for data. */
function asReply(result: unknown, source: string): Awaitable<Reply> | undefined {
  if (typeof result !== "object" || result === null) return undefined;
  if (hasReplyShape(result)) return checkReply(result, source);
  if (isError(result)) throw result;
  if (typeTag(result) === "Response")
    return fromResponse(result as Response, source).then((made) => checkReply(made, source));
  if (isBlob(result)) return fromBlob(result);
  const body = toBody(result);
  return body === undefined ? undefined : reply(body);
}

/** The reply itself, tidied, if it can be sent. */
function checkReply(result: Reply, source: string): Awaitable<Reply> {
  const { status, headers, body, upgrade } = result;
  const fail = (fault: string): Error => new Error(`${source} returned a reply ${fault}`);
  if (!upgrade && !(Number.isInteger(status) && status >= 200 && status <= 599)) {
    throw fail(`with the status ${status}: expected 200 to 599`);
  }
  const failure = jsonFailure(result);
  if (failure) throw new Error(`${source} returned a value that JSON cannot carry: ${failure}`);
  for (const [name, value] of Object.entries(headers)) {
    const lines = valuesOf(value).map(String);
    if (!isToken(name) || lines.some((line) => /[^\t -~\x80-\xff]/.test(line))) {
      throw fail(`whose header ${JSON.stringify(name)} has a character that HTTP does not allow`);
    }
    if (typeof value === "string" && name === name.toLowerCase()) continue;
    delete headers[name];
    if (lines.length > 0) headers[name.toLowerCase()] = Array.isArray(value) ? lines : (lines[0] as string);
  }
  const withBody = (sent: ReplyBody): Reply => (sent === body ? result : { ...result, body: sent });
  const sent = toBody(body ?? null);
  if (sent !== undefined) return withBody(sent);
  if (isBlob(body)) return fromBlob(body).then((made) => withBody(made.body));
  throw fail(`whose body is ${describe(body)}: expected text, bytes or a stream`);
}

function hasReplyShape(value: unknown): value is Reply {
  if (typeof value !== "object" || value === null || !Object.hasOwn(value, "body")) return false;
  const { status, headers } = value as Reply;
  return (typeof status === "number" || "isJson" in value) && typeof headers === "object" && headers !== null;
}

function isError(value: unknown): boolean {
  return value instanceof Error || typeTag(value) === "Error";
}

function describe(value: unknown): string {
  if (value === undefined) return "nothing";
  return value === null ? "null" : `a value of type ${typeof value}`;
}
