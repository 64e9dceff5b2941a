// Turns what a user's code returned into a reply that every engine can send, or throws an error that
// says what is wrong with it. The engines would each fail in a way of their own, or not at all.
import { isToken, json, type Reply, type ReplyBody, reply, valuesOf } from "@wirebin/core";

/** What a handler may return. Text, bytes and streams are sent as they are, and any other value as JSON. */
export type HandlerResult = Reply | string | number | boolean | object | null;

/** The reply for a handler's result. `source` names the code that returned it. */
export function toReply(result: unknown, source: string): Reply {
  if (hasReplyShape(result)) return checkReply(result, source);
  if (result instanceof Error) throw result;
  if (result !== null && isBody(result)) return reply(result);
  const isData = result !== undefined && typeof result !== "function" && typeof result !== "symbol";
  if (isData && !(result instanceof Response)) return json(result);
  throw new Error(`${source} returned ${describe(result)}: expected a reply, a string or a value for JSON`);
}

/** The result itself, if it is a reply that can be sent. */
export function checkReply(result: unknown, source: string): Reply {
  if (!hasReplyShape(result)) {
    throw new Error(
      `${source} returned ${describe(result)}: expected a reply, from next(), json() or reply()`,
    );
  }
  const { status, headers, body, upgrade } = result;
  const fail = (fault: string): Error => new Error(`${source} returned a reply ${fault}`);
  if (!upgrade && !(Number.isInteger(status) && status >= 200 && status <= 599)) {
    throw fail(`with the status ${status}: expected 200 to 599`);
  }
  result.body ??= null;
  if (!isBody(result.body)) throw fail(`whose body is ${describe(body)}: expected text, bytes or a stream`);
  for (const [name, value] of Object.entries(headers)) {
    const lines = valuesOf(value).map(String);
    if (!isToken(name) || lines.some((line) => /[^\t -~\x80-\xff]/.test(line))) {
      throw fail(`whose header ${JSON.stringify(name)} has a character that HTTP does not allow`);
    }
    if (typeof value === "string" && name === name.toLowerCase()) continue;
    delete headers[name];
    if (lines.length > 0) headers[name.toLowerCase()] = Array.isArray(value) ? lines : (lines[0] as string);
  }
  return result;
}

function hasReplyShape(value: unknown): value is Reply {
  if (typeof value !== "object" || value === null || !Object.hasOwn(value, "body")) return false;
  const { status, headers } = value as Reply;
  return (typeof status === "number" || "isJson" in value) && typeof headers === "object" && headers !== null;
}

function isBody(value: unknown): value is ReplyBody {
  if (value === null || typeof value === "string" || value instanceof Uint8Array) return true;
  return typeof value === "object" && Symbol.asyncIterator in value;
}

function describe(value: unknown): string {
  if (value instanceof Response) return "a Fetch Response";
  if (value === undefined) return "nothing";
  return value === null ? "null" : `a value of type ${typeof value}`;
}
