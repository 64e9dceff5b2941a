import { isObject, type Pass, type Schema, walk } from "@wirebin/input";
import type { Validator } from "./validator.ts";

/** Fills in missing properties. Comes after validation, so that a default never hides or causes a fault. */
export function fillDefaults(value: unknown, schema: Schema, validator: Validator): unknown {
  const pass: Pass = {
    step(sent, { properties = {} }) {
      if (!isObject(sent)) return sent;
      const missing = Object.entries(properties).filter(([name]) => !Object.hasOwn(sent, name));
      const defaults = missing.map(([name, each]) => [name, validator.shapes.keyword(each, "default")]);
      // Marked, so that the walk does not go into a default and fill a recursive schema without end.
      const filled = defaults
        .filter(([, each]) => each !== undefined)
        .map(([name, each]) => [name, () => each]);
      return { ...sent, ...Object.fromEntries(filled) };
    },
    choose(sent, alternatives) {
      const matching = alternatives.find((each) => validator.accepts(each, unmark(sent, false)));
      return matching ? walk(sent, matching, pass, validator) : sent;
    },
  };
  return unmark(walk(value, schema, pass, validator), true);
}

/** Replaces each marked default by its value, or drops it to give the value as it was sent. */
function unmark(value: unknown, keep: boolean): unknown {
  if (typeof value === "function") return value();
  if (Array.isArray(value)) return value.map((item) => unmark(item, keep));
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([, member]) => keep || typeof member !== "function");
  return Object.fromEntries(members.map(([key, member]) => [key, unmark(member, keep)]));
}
