// The published API, to which the server adds the ways to run it. Whatever is added here has to be kept for good.
// It has the type of all that it returns, TypeBox's too: under `declaration: true`, a program has to name them.
export type * from "@sinclair/typebox";
export { Type } from "@sinclair/typebox";
export type {
  Closing,
  Dict,
  HttpRequest,
  Issue,
  MediaType,
  MultiDict,
  Policy,
  Reply,
  ReplyBody,
  ReplyHeaders,
  RouteInfo,
  Socket,
} from "@wirebin/core";
export { HttpError, reply } from "@wirebin/core";
export type { Endpoint, ErrorMapper, Extractor, Guard, Middleware } from "./endpoint.ts";
export { endpoint, extractor } from "./endpoint.ts";
export { gateway } from "./gateway.ts";
export type { Context, Input, Pipe, Validation } from "./input-types.ts";
export { json } from "./json-reply.ts";
export { defineModule, type Module } from "./module.ts";
export { type Rooms, rooms } from "./rooms.ts";
export type { TestReply, TestRequest } from "./test-request.ts";
export type { Sendable } from "./to-reply.ts";
export type { Deps, Needs, Provider, Source, Token, Using } from "./token.ts";
export { provide, token, using } from "./token.ts";
