import { isObject } from "../json.ts";
import type { Random } from "./random.ts";

const OTHER_VALUES = [null, true, 0, 1.5, "", "other", "7", [], {}, ["other"], [{}]];
/** Long enough to exhaust a regular expression that backtracks. */
const LONG_URI = `data:image/png;base64,${"QUJD".repeat(25_000)}`;

type Step = string | number;

/** A copy of a value with one small change at a random place. It may well still be valid. */
export function mutate(value: unknown, random: Random): unknown {
  return changedAt(value, random.pick(pathsIn(value)), (old) => change(old, random));
}

function pathsIn(value: unknown): Step[][] {
  const members = Array.isArray(value) ? [...value.entries()] : isObject(value) ? Object.entries(value) : [];
  return [[], ...members.flatMap(([step, member]) => pathsIn(member).map((path) => [step, ...path]))];
}

function changedAt(value: unknown, [step, ...rest]: Step[], make: (old: unknown) => unknown): unknown {
  if (step === undefined) return make(value);
  const changed = changedAt((value as Record<Step, unknown>)[step], rest, make);
  return Array.isArray(value)
    ? value.with(step as number, changed)
    : { ...(value as object), [step]: changed };
}

function change(value: unknown, random: Random): unknown {
  return random.pick(random.chance(0.3) ? OTHER_VALUES : neighbours(value, random));
}

/** Values of the same type that lie close by, and so often just past a bound. */
function neighbours(value: unknown, random: Random): unknown[] {
  if (typeof value === "number") return [value + 1, value - 1, value + 0.5, -value, 19.99, 2 ** 31];
  if (typeof value === "string") {
    const shorter = [...value].slice(0, -1).join("");
    const edits = [`${value}x`, `${value}\n`, ` ${value}`, `${shorter}😀`, shorter, value.toUpperCase()];
    return value.startsWith("https:") ? [...edits, LONG_URI] : edits;
  }
  if (Array.isArray(value)) return [value.slice(1), [...value, value[0] ?? null], [...value, "other"]];
  if (!isObject(value)) return [!value];
  const without = (): object => {
    const dropped = random.pick(Object.keys(value));
    return Object.fromEntries(Object.entries(value).filter(([name]) => name !== dropped));
  };
  return [without(), without(), { ...value, undeclared: 1 }];
}
