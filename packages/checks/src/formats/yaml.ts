import { MAX_DEPTH } from "@wirebin/core";
import { CORE_SCHEMA, defineScalarTag, intCoreTag, load, mergeTag, YAMLException } from "js-yaml";
import { malformed } from "./malformed.ts";

/** The most aliases that a body may have. */
export const MAX_ALIASES = 100;

const exactInteger = defineScalarTag<number | bigint>(intCoreTag.tagName, {
  ...intCoreTag,
  resolve: (source, ...rest) =>
    /^-?\d{16,308}$/.test(source) ? BigInt(source) : intCoreTag.resolve(source, ...rest),
});
// YAML 1.2, in which `no` and `2026-01-01` are text, with the merge key that specs often use.
const schema = CORE_SCHEMA.withTags(exactInteger, mergeTag);

/** Parses one YAML document. */
export function parseYaml(text: string, maxAliases: number = MAX_ALIASES): unknown {
  try {
    return load(text, { schema, maxAliases, maxDepth: MAX_DEPTH + 1 });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const { line = 0, column = 0 } = error.mark ?? {};
    throw malformed("YAML", `line ${line + 1}, column ${column + 1}`, error.reason);
  }
}
