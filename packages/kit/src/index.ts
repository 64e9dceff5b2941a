// What the other packages of this repository use. The published API is in api.ts.

export { type App, type AppOptions, catalog, createApp } from "./app.ts";
export {
  type Endpoint,
  type Extractor,
  endpoint,
  extractor,
  type Middleware,
  type Steps,
} from "./endpoint.ts";
export { gateway } from "./gateway.ts";
export { mediaTypesOf } from "./input-body.ts";
export { SOURCES } from "./input-part.ts";
export type { Input, Pipe } from "./input-types.ts";
export { type DirectMiddleware, direct } from "./middleware-chain.ts";
export { defineModule, flattenModules, type Module } from "./module.ts";
export { fieldsOf } from "./object-fields.ts";
export { checkOptionNames, nearMiss } from "./option-names.ts";
export { rooms } from "./rooms.ts";
export type { Listing } from "./route-table.ts";
export type { Route } from "./router.ts";
export {
  about,
  bodyReader,
  clock,
  compression,
  hash,
  hmac,
  limits,
  random,
  stopping,
} from "./system-tokens.ts";
export { provide, type Token, token } from "./token.ts";
