// Picks a status, a media type and an example from what an operation declares.
import { HttpError, invalid, isJsonType, parseMediaType } from "@wirebin/core";
import { inRange } from "@wirebin/input";
import type { Described, Example } from "./describer.ts";

const EVENT_STREAM = "text/event-stream";
const ANY_BYTES = ["application/octet-stream", "application/binary"];
const MAX_LISTED = 50;
/** A name, and a value that may be in quotes. */
const PREFERENCE = /([^\s=,;"]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^,;]*)))?/g;

export interface Preferences {
  readonly code?: string;
  readonly example?: string;
}

/** Reads a `Prefer` header. As RFC 7240 says, the first of a name counts, and unknown ones are ignored. */
export function readPreferences(header: string | undefined): Preferences {
  if (header === undefined) return {};
  const pairs = [...header.matchAll(PREFERENCE)].map(([, name = "", quoted, bare = ""]) => [
    name.toLowerCase(),
    quoted?.replace(/\\(.)/g, "$1") ?? bare.trim(),
  ]);
  return Object.fromEntries(pairs.reverse());
}

/** The key of the response for a status: its own, its range's, or `default`. */
export function keyFor(status: number, keys: readonly string[]): string | undefined {
  return [String(status), `${String(status)[0]}XX`, "default"].find((key) => keys.includes(key));
}

/** The lowest success. Without one, a redirect; then `default`, as a 200; then the lowest of the rest. */
export function usualStatus(keys: readonly string[]): number {
  // As text, "201" sorts before "2XX", and "default" last.
  const [first = "default"] = keys.toSorted();
  if (first === "default" || (first >= "4" && keys.includes("default"))) return 200;
  return Number(first.replace("XX", "00"));
}

/** The status that `Prefer: code=…` asks for. Throws a 400 unless it is declared. */
export function preferredStatus(code: string, keys: readonly string[]): number {
  if (/^[2-5]\d\d$/.test(code) && keyFor(Number(code), keys)) return Number(code);
  if (/^\dXX$/i.test(code) && keys.includes(code.toUpperCase())) return Number(code[0]) * 100;
  throw undeclared("code", code, keys, "the operation");
}

/** The entries of `content` that have the example that `Prefer: example=…` asks for. Throws a 400 if none has. */
export function withExample(name: string, content: readonly Described[], status: number): Described[] {
  const having = content.filter((each) => exampleOf(each, name));
  if (having.length > 0) return having;
  const names = new Set(content.flatMap(({ examples }) => examples.flatMap((example) => example.name ?? [])));
  throw undeclared("example", name, [...names], `its ${status} response`);
}

/** The example of that name, or without a name the first. */
export function exampleOf({ examples }: Described, name: string | undefined): Example | undefined {
  return name === undefined ? examples[0] : examples.find((example) => example.name === name);
}

function undeclared(preference: string, asked: string, choices: readonly string[], owner: string): HttpError {
  const more = choices.length > MAX_LISTED ? ` and ${choices.length - MAX_LISTED} more` : "";
  const listed = choices.length === 0 ? "none" : choices.slice(0, MAX_LISTED).join(", ") + more;
  const { issues = [] } = invalid(
    "header",
    "prefer",
    `asks for ${preference}=${asked.slice(0, 100)}, but ${owner} declares ${listed}`,
  );
  return new HttpError(400, `Prefer ${issues[0]?.message}`, { issues });
}

export interface Choice {
  readonly media: Described;
  /** What the reply says it is: the declared type, or one within the declared range. */
  readonly type: string;
}

/**
 * The entry of `content` for an `Accept` header. Among equals, an event stream wins if the request's body asks for one,
 * and else JSON. Undefined if nothing is acceptable.
 */
export function chooseMedia(
  content: readonly Described[],
  accept: string | undefined,
  wantsStream: boolean,
): Choice | undefined {
  const ranges = (accept?.trim() || "*/*")
    .split(",")
    .map(parseMediaType)
    .map(({ type, parameters }) => ({ type, quality: Number(parameters.q ?? 1) }));
  const offers = content.map((media) => {
    const declared = parseMediaType(media.name).type;
    const asked = declared.includes("*")
      ? ranges.find(({ type }) => !type.includes("*") && inRange(type, declared))?.type
      : undefined;
    const type = asked ?? typeWithin(declared);
    const [closest] = ranges
      .filter((range) => inRange(type, range.type))
      .sort((a, b) => specificity(b.type) - specificity(a.type));
    return {
      media,
      type,
      quality: closest?.quality,
      rank: 2 * specificity(closest?.type ?? "*/*") + Number(isJsonType(type)),
    };
  });
  const stream = wantsStream
    ? offers.find(({ type, quality }) => type === EVENT_STREAM && quality !== 0)
    : undefined;
  const [best] = offers
    .filter(({ quality = 0 }) => quality > 0)
    .sort((a, b) => Number(b.quality) - Number(a.quality) || b.rank - a.rank);
  // SDKs ask for their own kind of JSON on every call, or for plain bytes on each download.
  const others = ranges.some(({ type }) => isJsonType(type) || ANY_BYTES.includes(type))
    ? offers.filter(({ quality }) => quality === undefined)
    : [];
  return stream ?? best ?? others.find(({ type }) => isJsonType(type)) ?? others[0];
}

function specificity(range: string): number {
  return range === "*/*" ? 0 : range.includes("*") ? 1 : 2;
}

function typeWithin(range: string): string {
  if (!range.includes("*")) return range;
  if (range === "text/*") return "text/plain";
  return /^(\*|application)(\/\*(\+json)?)?$/.test(range) ? "application/json" : "application/octet-stream";
}
