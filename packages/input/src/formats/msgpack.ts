import { Decoder } from "@msgpack/msgpack";
import { DecodeError, MAX_DEPTH } from "@wirebin/core";
import { MAX_VALUES, tooDeep, tooManyValues, valueCounter } from "./data.ts";
import { malformed } from "./malformed.ts";

/** What the library keeps private: where it is, and how many containers are open. */
interface Internals {
  readonly pos: number;
  readonly stack: { readonly length: number };
  complete(): void;
}

/** Decodes MessagePack. */
export function parseMessagePack(bytes: Uint8Array): unknown {
  const decoder = new Decoder({ useBigInt64: true, maxArrayLength: MAX_VALUES, maxMapLength: MAX_VALUES });
  const internals = decoder as unknown as Internals;
  // It has no depth limit and allocates each array as announced, so a few nested headers would
  // exhaust memory. `complete` runs after each header, key and value.
  const count = valueCounter(2);
  const complete = internals.complete.bind(decoder);
  internals.complete = () => {
    if (internals.stack.length > MAX_DEPTH) throw tooDeep();
    count();
    complete();
  };
  try {
    return decoder.decode(bytes);
  } catch (error) {
    if (error instanceof DecodeError) throw error;
    const { message } = error as Error;
    if (/> max(Array|Map)Length/.test(message)) throw tooManyValues();
    const isShort = error instanceof RangeError && !message.startsWith("Extra");
    throw malformed("MessagePack", `byte ${internals.pos}`, isShort ? "the data ends too soon" : message);
  }
}
