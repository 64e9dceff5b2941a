import { coerceScalar } from "./coerce.ts";
import { type Decoded, isObject, withMembers } from "./formats/data.ts";
import { PIPES } from "./pipes.ts";
import { rewriter } from "./schema/rewrite.ts";
import type { Run } from "./schema/run.ts";
import { type Schema, typesOf } from "./schema/schema.ts";

const PIPE_KEYWORD = "x-wirebin-pipe";

/** Applies the pipes and, to what arrived as text, the coercion. Comes before validation. */
export function prepare(
  { value, isText, typed = [] }: Pick<Decoded, "value" | "isText" | "typed">,
  schema: Schema,
  run: Run,
): unknown {
  const { shapes } = run.rules;
  if (!isText && !shapes.reaches(schema, PIPE_KEYWORD)) return value;
  const rewrite = rewriter(run, {
    concerns: (each) => isText || shapes.reaches(each, PIPE_KEYWORD),
    step(sent, own) {
      if (typeof sent !== "string") return sent;
      const pipes = (own[PIPE_KEYWORD] ?? []) as string[];
      const text = pipes.reduce((current, name) => PIPES[name]?.(current) ?? current, sent);
      return isText ? fromText(text, own, run) : text;
    },
    ifNoneFits: (sent, tried) => closest(tried, run) ?? sent,
  });
  const prepared = rewrite(value, schema);
  if (typed.length === 0 || !isObject(prepared)) return prepared;
  const uncoerced = prepare({ value, isText: false }, schema, run) as Record<string, unknown>;
  return withMembers(
    prepared,
    typed.map((name) => [name, uncoerced[name]]),
  );
}

function fromText(text: string, schema: Schema, run: Run): unknown {
  const types = typesOf(schema);
  if (types.includes("string") && (types.length === 1 || run.accepts(schema, text))) return text;
  if (types.includes("null") && (text === "" || text === "null")) return null;
  const isList = types.includes("array") && types.every((type) => type === "array" || type === "null");
  return isList ? [text] : coerceScalar(text, types);
}

/** Of a value's forms under several alternatives, the one with the fewest failures that has the right type. */
function closest(tried: readonly (readonly [Schema, unknown])[], run: Run): unknown {
  const ranked = tried.flatMap(([alternative, value]) => {
    const failures = run.failures(alternative, value);
    const isOtherType = failures.some(({ keyword, place }) => keyword === "type" && place.steps.length === 0);
    return isOtherType ? [] : [{ value, count: failures.length }];
  });
  return ranked.sort((a, b) => a.count - b.count)[0]?.value;
}
