import type { Static, TObject, TSchema } from "@sinclair/typebox";
import type { HttpRequest } from "@wirebin/core";
import type { Needs, None, Using } from "./token.ts";

/** A schema for each part of the request that the code reads. */
export interface Input {
  readonly params?: TObject;
  readonly query?: TObject;
  readonly headers?: TObject;
  readonly cookies?: TObject;
  readonly form?: TObject;
  /** A JSON body. */
  readonly body?: TSchema;
}

/** The request, and its declared parts as checked, typed values. */
export type Context<I = None> = { readonly request: HttpRequest } & {
  readonly [K in keyof I]: I[K] extends TSchema ? Static<I[K]> : never;
};

/** Changes one part of the input before its schema is checked. */
export type Pipe = (value: unknown, part: keyof Input) => unknown;

/** How an app, a module or an endpoint has its input read. */
export interface InputSteps {
  readonly pipes?: readonly (Pipe | Using<Pipe>)[];
}

/** What an endpoint or an extractor declares about its own input. */
export interface InputSpec<I = Input, _N = Needs> {
  readonly input?: I | Using<I>;
}
