// What the kit and the checks use. Nothing here loads a format's library.

export { coerce, coerceScalar } from "./coerce.ts";
export {
  fileValue,
  isObject,
  isPlainObject,
  LongDecimal,
  MAX_VALUES,
  mapValues,
  Shown,
  toJsonData,
  valueCounter,
  withOriginals,
} from "./formats/data.ts";
export { BINARY, type FormatName, formatOf, MEDIA_TYPES } from "./formats/index.ts";
export { parseJson } from "./formats/json.ts";
export { customMessage, schemasAt } from "./messages.ts";
export { userPattern } from "./patterns.ts";
export { PIPES } from "./pipes.ts";
export { type Checker, type Pass, prepare, walk } from "./prepare.ts";
export type { Finding, Problem, Steps } from "./problem.ts";
export { flatIssues, nestedIssues } from "./rejection.ts";
export { isSecretAt, isSecretName } from "./secrets.ts";
export { type Schema, Shapes, typesOf } from "./shapes.ts";
export { type Fields, fromBrackets, isFreeText } from "./styles.ts";
export { dropUnknown, emptyToNull } from "./tidy.ts";
