import { isPlainObject } from "../formats/data.ts";
import { remembered } from "../remembered.ts";
import { canonical, originalAt } from "./numbers.ts";

/**
 * Gives a function whose result is the same for two values just when they are equal. An array or an object
 * gets a short name once, so that nested lists with `uniqueItems` do not each go through all that is below.
 */
export function equalityKeys(): (value: unknown, original: unknown) => string {
  const names = new Map<string, string>();
  const keys = new Map<object, string>();
  const keyOf = (value: unknown, original: unknown): string => {
    if (!Array.isArray(value) && !isPlainObject(value)) return canonical(value, original);
    return remembered(keys, value, () => {
      const members = Array.isArray(value)
        ? `[${value.map((item, index) => keyOf(item, originalAt(original, index)))}`
        : `{${Object.keys(value)
            .sort()
            .map((name) => JSON.stringify(name) + keyOf(value[name], originalAt(original, name)))}`;
      return remembered(names, members, () => `#${names.size}`);
    });
  };
  return keyOf;
}
