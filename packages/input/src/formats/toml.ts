import { MAX_DEPTH } from "@wirebin/core";
import { parse, TomlError } from "smol-toml";
import { MAX_VALUES } from "./data.ts";
import { malformed } from "./malformed.ts";
import { limitTomlValues } from "./toml-count.ts";

/** Each value or table comes with one of these marks, and counting them is far quicker than counting values. */
function mayHaveTooManyValues(text: string): boolean {
  const marks = /[=,.[]/g;
  for (let count = 0; marks.test(text); count++) if (count === MAX_VALUES) return true;
  return false;
}

/** Parses TOML. */
export function parseToml(text: string): unknown {
  if (mayHaveTooManyValues(text)) limitTomlValues(text);
  try {
    return parse(text, { integersAsBigInt: "asNeeded", maxDepth: MAX_DEPTH, useLegacyDate: true });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.replace(/^Invalid TOML document: |\n.*/gs, "");
    throw malformed("TOML", `line ${error.line}, column ${error.column}`, cause);
  }
}
