// What the kit and the checks use. Nothing here loads a format's library.

export { asList, coerceField } from "./coerce.ts";
export { readDocument } from "./document.ts";
export {
  type Decoded,
  isObject,
  isPlainObject,
  mapValues,
  Shown,
  toDecoded,
  toJsonData,
  withMembers,
  withOriginals,
} from "./formats/data.ts";
export { BINARY, type FormatName, formatOf, MEDIA_TYPES } from "./formats/index.ts";
export { decodeJson } from "./formats/json.ts";
export { isStackOverflow } from "./formats/malformed.ts";
export { inRange } from "./formats/media-range.ts";
export { type FormSchema, readForm } from "./forms/form.ts";
export { type Encoding, type Files, isBinary } from "./forms/parts.ts";
export { assignment, grouped, type Reading, readStyled, type Style, type Texts } from "./forms/styles.ts";
export { customMessage, schemasAt } from "./messages.ts";
export { PIPES } from "./pipes.ts";
export { prepare } from "./prepare.ts";
export { cappedIssues, nestedIssues } from "./rejection.ts";
export { remembered } from "./remembered.ts";
export { applying } from "./schema/applying.ts";
export { assertion, isJsonSchemaType, isKnownFormat } from "./schema/assertions.ts";
export { mapValid } from "./schema/map-valid.ts";
export { spelling } from "./schema/numbers.ts";
export { unicodePattern } from "./schema/patterns.ts";
export { rewriter } from "./schema/rewrite.ts";
export { type Check, type FailedKeyword, MAX_FAILURES, type Run } from "./schema/run.ts";
export {
  AS_WRITTEN,
  alternativesOf,
  conditionalsOf,
  DISCRIMINATOR,
  EXAMPLES,
  HAS_GAP,
  INHERITED_DISCRIMINATOR,
  itemSchemas,
  memberSchemasOf,
  type Schema,
  typesOf,
} from "./schema/schema.ts";
export { closure, Shapes } from "./schema/shapes.ts";
export { Validator } from "./schema/validator.ts";
export { isSecretAt, isSecretName } from "./secrets.ts";
export { dropUnknown, emptyToNull } from "./tidy.ts";
