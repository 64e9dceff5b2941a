import { DecodeError } from "@wirebin/core";
import { type DecodeOptions, decode, type Token, Tokenizer, Type } from "cborg";
import { type Pause, tooDeep, valueCounter } from "./data.ts";
import { isStackOverflow, malformed } from "./malformed.ts";

const content = (inner: () => unknown): unknown => inner();

const OPTIONS: DecodeOptions = {
  allowBigInt: true,
  allowIndefinite: true,
  allowUndefined: true,
  // Dates as text and in seconds, URIs, and the mark that says "this is CBOR".
  tags: { 0: content, 1: (inner) => new Date(Number(inner()) * 1000), 32: content, 55799: content },
};

const TOKENS_PER_STEP = 20_000;

/** Decodes CBOR. Most of the work is in reading the tokens, so that is done first, and in steps. */
export async function parseCbor(bytes: Uint8Array, pause?: Pause): Promise<unknown> {
  const source = new Tokenizer(bytes, OPTIONS);
  let position = (): number => source.pos();
  // A value may come with a key, with a tag on each of the two, and with a break that ends it.
  const [countItem, countTag, countBreak] = [valueCounter(2), valueCounter(2), valueCounter()];
  try {
    const tokens: Token[] = [];
    const ends = [0];
    while (!source.done()) {
      const token = source.next();
      if (token.type === Type.tag) countTag();
      else if (token.type === Type.break) countBreak();
      else countItem();
      ends.push(source.pos());
      if (tokens.push(token) % TOKENS_PER_STEP === 0) await pause?.();
    }
    let taken = 0;
    position = () => ends[taken] as number;
    const tokenizer = {
      pos: position,
      done: () => taken === tokens.length,
      next: () => tokens[taken++] as Token,
    };
    return decode(bytes, { ...OPTIONS, tokenizer });
  } catch (error) {
    if (error instanceof DecodeError) throw error;
    if (isStackOverflow(error)) throw tooDeep();
    throw malformed(
      "CBOR",
      `byte ${position()}`,
      (error as Error).message.replace("CBOR decode error: ", ""),
    );
  }
}
