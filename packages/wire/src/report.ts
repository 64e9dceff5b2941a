import { NO_BYTES } from "@wirebin/core";
import type { WireWarning } from "./warnings.ts";

/** A header or trailer line. Its texts have one character per byte. */
export interface Field {
  readonly name: string;
  /** The name as text, with its ASCII letters in lower case. */
  readonly key: string;
  value: string;
  readonly offset: number;
  /** It was folded, or had space around its name. */
  isOdd: boolean;
}

/** A request as far as it has been read. */
export interface Report {
  method: string;
  target: string;
  version: string;
  headers: Field[];
  readonly trailers: Field[];
  /** The sizes, without the final 0; undefined unless the body is chunked and was kept. */
  chunks: number[] | undefined;
  /** Empty if it was streamed. */
  body: Uint8Array;
  /** Every byte of the request; after a refusal, all that had come. If the body was streamed, just the head. */
  raw: Uint8Array;
  readonly warnings: WireWarning[];
  refusal: { readonly status: number; readonly message: string; readonly offset: number } | undefined;
}

export function emptyReport(): Report {
  return {
    method: "",
    target: "",
    version: "",
    headers: [],
    trailers: [],
    chunks: undefined,
    body: NO_BYTES,
    raw: NO_BYTES,
    warnings: [],
    refusal: undefined,
  };
}

/** The header lines with a name, given in lower case. */
export function fieldsNamed({ headers }: Report, name: string): Field[] {
  return headers.filter((field) => field.key === name);
}

/** The lower-case members of a list header, over all of its lines. */
export function listValues(report: Report, name: string): string[] {
  return fieldsNamed(report, name).flatMap(({ value }) => value.toLowerCase().split(",").map(trimBlanks));
}

/** Drops spaces and tabs at both ends. `trim` would drop the byte A0 too, and a regex may be quadratic. */
export function trimBlanks(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && (text[start] === " " || text[start] === "\t")) start++;
  while (end > start && (text[end - 1] === " " || text[end - 1] === "\t")) end--;
  return text.slice(start, end);
}
