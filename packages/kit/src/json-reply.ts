// The published `json()`. Its reply remembers the value, so that the transforms of the endpoint's `output`
// can still encode it. For that reason too, a value that JSON cannot carry is an error only once the reply
// has been returned: a transform may yet turn that `Set` into a list.
import { issuePath, type Reply, type ReplyOptions, json as uncheckedJson } from "@wirebin/core";
import { typeTag } from "./type-tag.ts";

/** Gives the form in which a value is sent. */
export type Encode = (value: unknown) => unknown;

interface Origin {
  readonly value: unknown;
  /** The body as it was made. If a program replaces it, the value no longer counts. */
  readonly body: Reply["body"];
  /** Why the body does not stand for the value. */
  readonly failure: string | undefined;
}

const WEB_COLLECTIONS = ["Headers", "FormData", "URLSearchParams"];

/** A key on the reply itself, so that `{ ...reply, status }` keeps it. */
const ORIGIN = Symbol("json");
type JsonReply = Reply & { [ORIGIN]?: Origin };

/** A JSON reply. */
export function json(value: unknown, options: ReplyOptions = {}): Reply {
  let made: JsonReply;
  let failure: string | undefined;
  try {
    made = uncheckedJson(value, options);
    failure = describeEmptied(value);
  } catch (error) {
    // What a getter or a `toJSON` throws is the program's own. This is a value that contains itself.
    if (!(error instanceof RangeError)) throw error;
    made = uncheckedJson(null, options);
    failure = error.message;
  }
  made[ORIGIN] = { value, body: made.body, failure };
  return made;
}

/** A successful reply from `json()` with its value encoded. Any other reply is given back as it is. */
export function encodedReply(reply: Reply, encode: Encode): Reply {
  const origin = originOf(reply);
  if (!origin || reply.status >= 300) return reply;
  return { ...json(encode(origin.value)), status: reply.status, headers: reply.headers };
}

/** What keeps a reply from `json()` from being sent, if anything. */
export function jsonFailure(reply: Reply): string | undefined {
  return originOf(reply)?.failure;
}

function originOf({ body, [ORIGIN]: origin }: JsonReply): Origin | undefined {
  return origin?.body === body ? origin : undefined;
}

function describeEmptied(value: unknown): string | undefined {
  const found = findEmptied(value);
  if (!found) return undefined;
  const place = found.steps.length === 0 ? "" : ` at ${issuePath(found.steps)}`;
  return `the ${found.type}${place} would lose its contents; convert it to an object or an array`;
}

/** The first `Map`, `Set`, `Promise` or the like in a value: JSON writes those as `{}`. */
function findEmptied(value: unknown): { type: string; steps: (string | number)[] } | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  // Only Bun gives these a `toJSON`.
  if (hasToJson(value))
    return WEB_COLLECTIONS.includes(typeTag(value)) ? { type: typeTag(value), steps: [] } : undefined;
  // JSON has a typed array's items, by their index.
  if (ArrayBuffer.isView(value) && "length" in value) return undefined;
  const names = Array.isArray(value) ? undefined : Object.keys(value);
  if (names) {
    const type = typeTag(value);
    const isOpaque = names.length === 0 && (type !== "Object" || Symbol.iterator in value);
    if (isOpaque || type === "Map" || type === "Set") return { type, steps: [] };
  }
  for (const step of names ?? (value as unknown[]).keys()) {
    const found = findEmptied((value as Record<string, unknown>)[step]);
    if (found) return { type: found.type, steps: [step, ...found.steps] };
  }
  return undefined;
}

export function hasToJson(value: object): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown }).toJSON === "function";
}
