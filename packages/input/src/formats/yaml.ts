import { MAX_DEPTH } from "@wirebin/core";
import { CORE_SCHEMA, defineScalarTag, intCoreTag, load, mergeTag, YAMLException } from "js-yaml";
import { MAX_VALUES, valueCounter } from "./data.ts";
import { malformed } from "./malformed.ts";

/** The most aliases that a body may have. */
export const MAX_ALIASES = 100;

const BARE_DASH = /-(?=[ \t]*$|[ \t]+#)(?<=^ *-)/gm;

const exactInteger = defineScalarTag<number | bigint>(intCoreTag.tagName, {
  ...intCoreTag,
  resolve: (source, ...rest) =>
    /^-?\d{16,308}$/.test(source) ? BigInt(source) : intCoreTag.resolve(source, ...rest),
});
// YAML 1.2, in which `no` and `2026-01-01` are text, with the merge key that specs often use.
const schema = CORE_SCHEMA.withTags(exactInteger, mergeTag);

/** Parses one YAML document. */
export function parseYaml(
  text: string,
  maxAliases: number = MAX_ALIASES,
  maxValues: number = MAX_VALUES,
): unknown {
  // The library has no limit on values, but it compares its depth with `maxDepth` before each node,
  // which calls `valueOf`. It reads keys as nodes too, and some nodes twice to learn if they are keys.
  const count = valueCounter(3, maxValues);
  const maxDepth = {
    valueOf(): number {
      count();
      return MAX_DEPTH + 1;
    },
    toString: (): string => String(MAX_DEPTH + 1),
  } as unknown as number;
  // An empty item of a block sequence is the one node that it reads without that comparison.
  for (const _item of text.matchAll(BARE_DASH)) count();
  try {
    return load(text, { schema, maxAliases, maxDepth });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const { line = 0, column = 0 } = error.mark ?? {};
    throw malformed("YAML", `line ${line + 1}, column ${column + 1}`, error.reason);
  }
}
