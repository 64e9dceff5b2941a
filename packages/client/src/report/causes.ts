// The report has an issue's place and code, but not its message, which may quote a value.
import type { CheckReport } from "@wirebin/core";

export type Called = CheckReport["operations"][number];

export const NOTHING_SENT = "No request was sent";

const BY_CODE: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "required dependentRequired dependencies": "is missing",
    type: "has the wrong type",
    "enum const": "is none of the allowed values",
    format: "has the wrong format",
    pattern: "does not match its pattern",
    "minimum exclusiveMinimum": "is too small",
    "maximum exclusiveMaximum": "is too large",
    minLength: "is too short",
    maxLength: "is too long",
    "minItems minProperties": "has too few members",
    "maxItems maxProperties": "has too many members",
    uniqueItems: "has an item twice",
    "additionalProperties unevaluatedProperties not": "is not allowed",
    "oneOf anyOf": "does not match its alternatives",
    media_type: "is not a type that the operation takes",
  }).flatMap(([codes, phrase]) => codes.split(" ").map((code) => [code, phrase] as const)),
);

/** Such as `body items[].price has the wrong type`. */
export function describeIssue({ in: place, path, code }: Called["issues"][number]): string {
  return `${[place, path].filter(Boolean).join(" ")} ${BY_CODE.get(code) ?? `fails with ${code}`}`;
}

export function describeUnmatched(count: number): string {
  return `${counted(count, "request")} fitted no operation; the server's log has each 404 and 405`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
