import type { Awaitable, HttpError, HttpRequest } from "@wirebin/core";

/** Something that yields a `T` to whoever lists it under `needs`. */
export interface Source<T> {
  readonly kind: "token" | "extractor";
  /** Only carries the type; never set. */
  readonly yields?: T;
}

/** The name under which a provider is offered and asked for. */
export interface Token<T> extends Source<T> {
  readonly kind: "token";
  readonly name: string;
}

/** Providers, and extractors too where there is a request, by the names that the code wants for them. */
export type Needs = Readonly<Record<string, Source<unknown>>>;
export type Tokens = Readonly<Record<string, Token<unknown>>>;
export type None = Record<never, never>;

/** The values for some `Needs`. */
export type Deps<N> = { readonly [K in keyof N]: N[K] extends Source<infer T> ? T : never };
export type AnyDeps = Readonly<Record<string, unknown>>;

/** A value that is made from what it needs. */
export interface Using<T> {
  readonly kind: "using";
  readonly needs: Needs;
  make(deps: AnyDeps): T;
}

/** Who shares a provider's value: everyone, nobody, or all who serve one request. */
export type Scope = "app" | "transient" | "request";

/** How the value of a token is made, started and stopped. */
export interface Provider {
  readonly token: Token<unknown>;
  /** Extractors only if the scope is `request`. */
  readonly needs: Needs;
  readonly scope?: Scope;
  create(deps: AnyDeps, request?: HttpRequest): unknown;
  start?(value: unknown): unknown;
  stop?(value: unknown): unknown;
}

/** Declares a token. The name appears in start-up errors. */
export function token<T>(name: string): Token<T> {
  return { kind: "token", name };
}

/** Says how to make a token's value. By default it is made once, when the app is created. */
export function provide<T, N extends S extends "request" ? Needs : Tokens = None, S extends Scope = "app">(
  key: Token<T>,
  spec: {
    needs?: N;
    scope?: S;
    create(
      deps: Deps<N>,
      request: S extends "request" ? HttpRequest : undefined,
    ): Awaitable<NoInfer<T> | (S extends "request" ? HttpError : never)>;
    start?(value: T): unknown;
    stop?(value: T): unknown;
  },
): Provider {
  return { ...spec, needs: spec.needs ?? {}, token: key } as Provider;
}

/**
 * Makes input schemas, a pipe or middleware from providers, once, at start-up. Middleware may also need
 * extractors and per-request providers, and is then made for each request.
 */
export function using<N extends Needs, T>(needs: N, make: (deps: Deps<N>) => T): Using<T> {
  return { kind: "using", needs, make } as Using<T>;
}
