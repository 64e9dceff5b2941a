import { MAX_DEPTH } from "@wirebin/core";
import { parse, TomlError } from "smol-toml";
import { MAX_VALUES } from "./data.ts";
import { malformed } from "./malformed.ts";
import { limitTomlValues } from "./toml-count.ts";

/** Parses TOML. */
export function parseToml(text: string): unknown {
  // A value takes a character at least.
  if (text.length > MAX_VALUES) limitTomlValues(text);
  try {
    return parse(text, { integersAsBigInt: "asNeeded", maxDepth: MAX_DEPTH, useLegacyDate: true });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.replace(/^Invalid TOML document: |\n.*/gs, "");
    throw malformed("TOML", `line ${error.line}, column ${error.column}`, cause);
  }
}
