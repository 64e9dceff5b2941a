// The published API, to which the server adds the ways to run it. Whatever is added here has to be kept for good.
export { type Static, Type } from "@sinclair/typebox";
export { HttpError, type HttpRequest, json, type Reply, reply, type Socket } from "@wirebin/core";
export { endpoint, extractor, type Guard, type Middleware } from "./endpoint.ts";
export { gateway } from "./gateway.ts";
export type { Pipe, Validation } from "./input-types.ts";
export { defineModule, type Module } from "./module.ts";
export { rooms } from "./rooms.ts";
export { provide, token, using } from "./token.ts";
