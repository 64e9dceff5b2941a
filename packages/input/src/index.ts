// What the kit and the checks use. Nothing here loads a format's library.

export { coerce, coerceScalar } from "./coerce.ts";
export { isObject, mapValues, toJsonData, withOriginals } from "./formats/data.ts";
export { BINARY, formatOf } from "./formats/index.ts";
export { parseJson } from "./formats/json.ts";
export { PIPES } from "./pipes.ts";
export type { Finding, Problem, Steps } from "./problem.ts";
export { flatIssues, nestedIssues } from "./rejection.ts";
export { type Schema, Shapes, typesOf, userPattern } from "./shapes.ts";
export { type Fields, gather, type Style } from "./styles.ts";
