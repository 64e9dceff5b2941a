import type { Static, TObject, TSchema } from "@sinclair/typebox";
import type { HttpRequest, Meta, Reply } from "@wirebin/core";
import type { AnyDeps, Deps, Needs, None, Source, Using } from "./token.ts";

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

/** Works a value out of the request, once per request, for whoever lists it under `needs`. */
export interface Extractor<T> extends Source<T> {
  readonly kind: "extractor";
  readonly input?: Input | Using<Input>;
  readonly needs?: Needs;
  extract(context: Context, deps: AnyDeps): T | Promise<T>;
}

/** Lets a request pass, or not: false gives a 403. As an extractor it can have needs of its own. */
export type Guard = ((request: HttpRequest) => boolean | Promise<boolean>) | Extractor<boolean>;

/** Changes one part of the input before its schema is checked. */
export type Pipe = (value: unknown, part: keyof Input) => unknown;

/** Wraps all that follows. `next` never rejects: an error has become a reply by then. */
export type Middleware = (request: HttpRequest, next: () => Promise<Reply>) => Reply | Promise<Reply>;

/** Steps that an app, a module or an endpoint adds. They run in that order. */
export interface Steps {
  readonly middleware?: readonly (Middleware | Using<Middleware>)[];
  readonly guards?: readonly Guard[];
  readonly pipes?: readonly (Pipe | Using<Pipe>)[];
}

export interface Endpoint<I = Input, N = Needs> extends Steps {
  /** `GET` by default, which includes `HEAD`. `ANY` takes every method. */
  readonly method?: string | readonly string[];
  /** One pattern or several. A segment is literal, `:name`, or a final `*`. */
  readonly path: string | readonly string[];
  readonly summary?: string;
  readonly input?: I | Using<I>;
  /** The JSON of a successful reply. */
  readonly output?: TSchema;
  /** The media type of a successful reply that is not JSON. */
  readonly produces?: string;
  readonly meta?: Meta;
  readonly needs?: N;
  handle(context: Context<I>, deps: Deps<N>): Reply | Promise<Reply>;
}

/** Declares an endpoint. Its handler runs only on valid input. */
export function endpoint<I extends Input = None, N extends Needs = None>(spec: Endpoint<I, N>): Endpoint {
  return spec as unknown as Endpoint;
}

/** Declares an extractor. It rejects a request by throwing an `HttpError`. */
export function extractor<T, I extends Input = None, N extends Needs = None>(spec: {
  input?: I | Using<I>;
  needs?: N;
  extract(context: Context<I>, deps: Deps<N>): T | Promise<T>;
}): Extractor<T> {
  return { ...spec, kind: "extractor" } as Extractor<T>;
}
