// YAML's aliases let a short text stand for a great deal of data, and a form may have thousands of such texts.
import { DecodeError } from "@wirebin/core";
import { isObject, valueCounter } from "./data.ts";

/** The characters that strings and keys may have, beyond twice the size of what was sent. */
const MAX_ADDED_TEXT = 4 * 1024 * 1024;

/** Gives a function that adds up the documents of one body, as JSON data. It throws once they are too much. */
export function expansionCounter(sentBytes: number): (document: unknown) => void {
  const maxText = 2 * sentBytes + MAX_ADDED_TEXT;
  const countValue = valueCounter();
  let text = 0;
  const count = (value: unknown): void => {
    countValue();
    if (typeof value === "string") text += value.length;
    else if (Array.isArray(value)) value.forEach(count);
    else if (isObject(value)) {
      for (const key of Object.keys(value)) {
        text += key.length;
        count(value[key]);
      }
    }
    if (text <= maxText) return;
    throw new DecodeError(
      "too_much_text",
      `With its aliases expanded, the data has more than ${maxText} characters`,
    );
  };
  return count;
}
