import { DecodeError } from "@wirebin/core";
import { type DecodeOptions, decode, Tokenizer, Type } from "cborg";
import { tooDeep, valueCounter } from "./data.ts";
import { isStackOverflow, malformed } from "./malformed.ts";

const content = (inner: () => unknown): unknown => inner();

const OPTIONS: DecodeOptions = {
  allowBigInt: true,
  allowIndefinite: true,
  allowUndefined: true,
  // Dates as text and in seconds, URIs, and the mark that says "this is CBOR".
  tags: { 0: content, 1: (inner) => new Date(Number(inner()) * 1000), 32: content, 55799: content },
};

/** Decodes CBOR. */
export function parseCbor(bytes: Uint8Array): unknown {
  const tokenizer = new Tokenizer(bytes, OPTIONS);
  // A value may come with a key, and with a tag on each of the two.
  const countItem = valueCounter(2);
  const countTag = valueCounter(2);
  const next = tokenizer.next.bind(tokenizer);
  tokenizer.next = () => {
    const token = next();
    if (token.type === Type.tag) countTag();
    else if (token.type !== Type.break) countItem();
    return token;
  };
  try {
    return decode(bytes, { ...OPTIONS, tokenizer });
  } catch (error) {
    if (error instanceof DecodeError) throw error;
    if (isStackOverflow(error)) throw tooDeep();
    throw malformed(
      "CBOR",
      `byte ${tokenizer.pos()}`,
      (error as Error).message.replace("CBOR decode error: ", ""),
    );
  }
}
