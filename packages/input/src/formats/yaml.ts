import { MAX_DEPTH } from "@wirebin/core";
import {
  CORE_SCHEMA,
  constructFromEvents,
  defineScalarTag,
  intCoreTag,
  mergeTag,
  parseEvents,
  type Schema,
  YAMLException,
} from "js-yaml";
import { MAX_VALUES, type Pause, valueCounter } from "./data.ts";
import { malformed } from "./malformed.ts";

/** The most aliases that a body may have. */
export const MAX_ALIASES = 100;

const BARE_DASH = /-(?=[ \t]*$|[ \t]+#)(?<=^ *-)/gm;

const exactInteger = defineScalarTag<number | bigint>(intCoreTag.tagName, {
  ...intCoreTag,
  resolve: (source, ...rest) =>
    /^-?\d{16,308}$/.test(source) ? BigInt(source) : intCoreTag.resolve(source, ...rest),
});
/** YAML 1.2, in which `no` and `2026-01-01` are text, with the merge key that specs often use. */
export const YAML_SCHEMA: Schema = CORE_SCHEMA.withTags(exactInteger, mergeTag);

/** Parses one YAML document, strictly. These are the two halves of the library's `load`, with a pause between. */
export async function parseYaml(text: string, pause?: Pause): Promise<unknown> {
  try {
    const events = parseEvents(text, { maxDepth: limits(text, MAX_VALUES) });
    await pause?.();
    const options = { source: text, schema: YAML_SCHEMA, maxAliases: MAX_ALIASES };
    const documents = constructFromEvents(events, options);
    if (documents.length !== 1) throw new YAMLException(`expected one document, got ${documents.length}`);
    return documents[0];
  } catch (error) {
    throw translated(error);
  }
}

/** The `maxDepth` for one reading of the text, which also limits its values. */
export function limits(text: string, maxValues: number): number {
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
  return maxDepth;
}

/** Our error for one of the library's. Any other stays as it is. */
export function translated(error: unknown): unknown {
  if (!(error instanceof YAMLException)) return error;
  const { line = 0, column = 0 } = error.mark ?? {};
  return malformed("YAML", `line ${line + 1}, column ${column + 1}`, error.reason);
}
