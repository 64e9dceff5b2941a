import { preview } from "@wirebin/core";
import { isObject, MEDIA_TYPES } from "@wirebin/input";
import type { InputSteps, Validation } from "./input-types.ts";

const DEFAULTS: Required<Validation> = {
  formats: ["json"],
  status: 400,
  errors: "flat",
  dropUnknown: false,
  emptyAsNull: false,
};

type Expectation = readonly [wanted: string, fits: (value: unknown) => boolean];
const BOOLEAN: Expectation = ["true or false", (value) => typeof value === "boolean"];
const EXPECTED: Readonly<Record<string, Expectation>> = {
  formats: ["a list of one format or more", (value) => Array.isArray(value) && value.length > 0],
  status: ["400 to 499", (value) => Number.isInteger(value) && Number(value) >= 400 && Number(value) <= 499],
  errors: ['"flat" or "nested"', (value) => value === "flat" || value === "nested"],
  dropUnknown: BOOLEAN,
  emptyAsNull: BOOLEAN,
} satisfies Record<keyof Validation, Expectation>;

/** Checks and merges the options of the app, the module and the endpoint. */
export function resolveValidation(levels: readonly InputSteps[], label: string): Required<Validation> {
  const merged = { ...DEFAULTS };
  for (const { validation = {} } of levels) {
    if (!isObject(validation))
      throw new Error(`${label}: validation: expected an object, got ${preview(validation)}`);
    for (const [name, value] of Object.entries(validation)) {
      if (value === undefined) continue;
      checkOption(name, value, `${label}: validation.${name}`);
      Object.assign(merged, { [name]: value });
    }
  }
  return merged;
}

function checkOption(name: string, value: unknown, place: string): void {
  if (!Object.hasOwn(EXPECTED, name)) {
    throw new Error(`${place}: no such option; there are ${Object.keys(EXPECTED).join(", ")}`);
  }
  const [wanted, fits] = EXPECTED[name] as Expectation;
  if (!fits(value)) throw new Error(`${place}: expected ${wanted}, got ${preview(value)}`);
  if (name !== "formats") return;
  for (const format of value as unknown[]) checkFormat(format, place);
  if ((value as unknown[]).filter(isObject).length > 1)
    throw new Error(`${place}: expected one Protobuf message at most`);
}

function checkFormat(format: unknown, place: string): void {
  if (typeof format === "string" && Object.hasOwn(MEDIA_TYPES, format)) return;
  if (!isObject(format) || typeof format.proto !== "string" || typeof format.message !== "string") {
    const names = Object.keys(MEDIA_TYPES).join(", ");
    throw new Error(`${place}: expected ${names} or {proto, message}, got ${preview(format)}`);
  }
  // The Protobuf library loads on first use, so only this much can be checked at start-up.
  const declared = [...format.proto.matchAll(/\bmessage\s+(\w+)/g)].map(([, name]) => name);
  if (!declared.includes(format.message.split(".").at(-1))) {
    throw new Error(`${place}: proto must be the text of a .proto file with the message ${format.message}`);
  }
}
