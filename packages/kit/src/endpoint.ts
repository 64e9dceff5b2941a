import type { TSchema } from "@sinclair/typebox";
import type { Awaitable, HttpError, HttpRequest, Meta, Policy, Reply } from "@wirebin/core";
import type { Context, Input, InputSpec, InputSteps } from "./input-types.ts";
import type { ParamsFit, Paths } from "./path-params.ts";
import type { HandlerResult, Sendable } from "./to-reply.ts";
import type { AnyDeps, Deps, Needs, None, Source, Using } from "./token.ts";

/** Works a value out of the request, once per request, for whoever lists it under `needs`. */
export interface Extractor<T> extends Source<T>, InputSpec {
  readonly kind: "extractor";
  readonly needs?: Needs;
  extract(context: Context, deps: AnyDeps): Awaitable<T | HttpError>;
}

/** True lets a request pass and false gives a 403. An error or a reply is the answer. */
export type GuardResult = boolean | Error | Reply | Response;

/** Lets a request pass, or not. As an extractor it can have needs of its own. */
export type Guard = ((request: HttpRequest) => Awaitable<GuardResult>) | Extractor<GuardResult>;

/** Wraps all that follows. `next` never rejects: an error has become a reply by then. Calling it again retries. */
export type Middleware<Result extends Sendable = Reply> = (
  request: HttpRequest,
  next: () => Promise<Reply>,
) => Awaitable<Result>;

/** Gives the reply for an error that it knows, or undefined to leave the error to the next level out. */
export type ErrorMapper = (error: unknown, request: HttpRequest) => Awaitable<Sendable | undefined>;

/** Steps that an app, a module or an endpoint adds. They run in that order. */
export interface Steps extends InputSteps {
  readonly middleware?: readonly (Middleware<Sendable> | Using<Middleware<Sendable>>)[];
  readonly guards?: readonly Guard[];
  /** Unlike the others, the endpoint's runs first and the app's last. */
  readonly mapError?: ErrorMapper;
}

export interface Endpoint<I = Input, N = Needs> extends Steps, InputSpec<I, N> {
  /** `GET` by default, which includes `HEAD`. `ANY` takes every method. */
  readonly method?: string | readonly string[];
  /** One pattern or several. A segment is literal, `:name`, or a final `*`. */
  readonly path: Paths;
  readonly summary?: string;
  /** The JSON of a successful reply. Its transforms encode what the handler gives. */
  readonly output?: TSchema;
  /** The media type of a successful reply that is not JSON. */
  readonly produces?: string;
  /**
   * @internal Descriptions for `/openapi.json`, by name; nothing is checked. A name that `input` lacks is one
   * that the handler reads itself. In `query`, `*` stands for parameters of any name.
   */
  readonly parameterDocs?: {
    readonly [Place in "path" | "query" | "header" | "cookie"]?: Readonly<Record<string, string>>;
  } & { readonly examples?: Readonly<Record<string, string | number>> };
  readonly meta?: Meta;
  readonly policy?: Policy;
  readonly needs?: N;
  handle(context: Context<I>, deps: Deps<N>): Awaitable<HandlerResult>;
}

/** Declares an endpoint. Its handler runs only on valid input. */
export function endpoint<I extends Input = None, N extends Needs = None, const P extends Paths = Paths>(
  spec: Endpoint<I, N> & { readonly path: P } & NoInfer<ParamsFit<I, P>>,
): Endpoint {
  return spec as unknown as Endpoint;
}

/** Declares an extractor. It rejects a request by throwing or returning an `HttpError`. */
export function extractor<T, I extends Input = None, N extends Needs = None>(
  spec: InputSpec<I, N> & {
    needs?: N;
    extract(context: Context<I>, deps: Deps<N>): Awaitable<T | HttpError>;
  },
): Extractor<T> {
  return { ...spec, kind: "extractor" } as Extractor<T>;
}
