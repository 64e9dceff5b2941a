import type { Case, Group } from "./groups.ts";

const REMOTE = "it refers to a remote document, and nothing is fetched";
const META_SCHEMA = "it needs a meta-schema, and nothing is fetched";

/** By file and description. */
const NEEDS_FETCHING: Readonly<Record<string, string>> = {
  "definitions.json: validate definition against metaschema": META_SCHEMA,
  "defs.json: validate definition against metaschema": META_SCHEMA,
  "ref.json: remote ref, containing refs itself": META_SCHEMA,
  "vocabulary.json: schema that uses custom metaschema with with no validation vocabulary": META_SCHEMA,
  "dynamicRef.json: strict-tree schema, guards against misspelled properties": REMOTE,
  "dynamicRef.json: tests for implementation dynamic anchor and reference link": REMOTE,
  "dynamicRef.json: $ref and $dynamicAnchor are independent of order - $defs first": REMOTE,
  "dynamicRef.json: $ref and $dynamicAnchor are independent of order - $ref first": REMOTE,
  "dynamicRef.json: $ref to $dynamicRef finds detached $dynamicAnchor": REMOTE,
};

/** Why a group is not run, if it is not. */
export function groupException({ file, description }: Group): string | undefined {
  return file === "refRemote.json" ? REMOTE : NEEDS_FETCHING[`${file}: ${description}`];
}

/** Why the server may answer a case with this status, although the suite says otherwise. */
export function caseException({ file }: Group, { description }: Case, status: number): string | undefined {
  const isAnnotation = file === "format.json" && description.endsWith("is only an annotation by default");
  return isAnnotation && status === 422
    ? "it takes `format` as an annotation, and wirebin asserts it"
    : undefined;
}
