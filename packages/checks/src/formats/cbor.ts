import { type DecodeOptions, decode, Tokenizer } from "cborg";
import { tooDeep } from "./data.ts";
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
  try {
    return decode(bytes, { ...OPTIONS, tokenizer });
  } catch (error) {
    if (isStackOverflow(error)) throw tooDeep();
    throw malformed(
      "CBOR",
      `byte ${tokenizer.pos()}`,
      (error as Error).message.replace("CBOR decode error: ", ""),
    );
  }
}
