import type { Oracle } from "../oracle/oracle.ts";
import type { Described } from "../read/model.ts";
import { assembledExample, schemaExamples } from "./examples.ts";
import { Generator } from "./generate.ts";
import { mutate } from "./mutate.ts";
import type { Random } from "./random.ts";

/** Where a value comes from. Only an `example` is the contract's own word. */
export type Origin = "example" | "assembled" | "generated" | "mutated";

export interface Sample {
  readonly origin: Origin;
  readonly value: unknown;
}

const MIN_GENERATED = 6;

/** The examples that the contract gives for a body or a parameter. */
export function ownExamples({ schema, examples }: Described, oracle: Oracle): unknown[] {
  return [...examples, ...schemaExamples(oracle.convert(schema), oracle.definitions)];
}

/** All the examples of a body, and at most `count` further values: fewer for a small schema. No two are alike. */
export function samplesOf(body: Described, count: number, oracle: Oracle, random: Random): Sample[] {
  const samples = new Map<string, Sample>();
  const add = (origin: Origin, value: unknown): void => {
    const text = JSON.stringify(value);
    if (value !== undefined && !samples.has(text)) samples.set(text, { origin, value });
  };
  for (const example of ownExamples(body, oracle)) {
    add("example", example);
    add("example", unquoted(example));
  }
  const limit = samples.size + count;
  const schema = oracle.convert(body.schema);
  if (count > 0) add("assembled", assembledExample(schema, oracle.definitions));
  const generator = new Generator(schema, oracle.definitions, random);
  let generated = 0;
  for (; generated < count / 2 && samples.size < limit; generated++) {
    if (generated >= MIN_GENERATED && generator.isComplete) break;
    add("generated", generator.make());
  }
  const all = [...samples.values()];
  // A change to an invalid value seldom changes the verdict.
  const valid = all.filter(({ value }) => oracle.judge(body.schema, value).isValid);
  const originals = valid.length > 0 ? valid : all;
  for (let mutated = 0; mutated < generated * 2 && samples.size < limit; mutated++)
    add("mutated", mutate(random.pick(originals).value, random));
  return [...samples.values()];
}

/** Many contracts give an example as a string that holds JSON. */
function unquoted(example: unknown): unknown {
  try {
    return typeof example === "string" && /^\s*[[{]/.test(example) ? JSON.parse(example) : undefined;
  } catch {
    return undefined;
  }
}
