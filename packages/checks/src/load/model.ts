import type { Body, Parameter } from "./inputs.ts";
import type { Node } from "./node.ts";

export type Scheme = { readonly name: string; readonly secret: string | undefined } & (
  | { readonly kind: "apiKey"; readonly in: "header" | "query" | "cookie"; readonly key: string }
  | { readonly kind: "basic" | "bearer" | "jwt" | "unchecked" }
);

/** Schemes that must all be satisfied. */
export type Requirement = readonly { readonly scheme: Scheme; readonly scopes: readonly string[] }[];

export interface Operation {
  readonly id: string;
  /** `ANY` for a bare schema. */
  readonly method: string;
  /** An OpenAPI path template; `*` for a bare schema. */
  readonly path: string;
  readonly summary?: string | undefined;
  readonly tags?: readonly string[];
  /** What may come before the path, from `servers`. */
  readonly basePaths: readonly string[];
  /** Its name under `webhooks`, if it is one. */
  readonly webhook?: string | undefined;
  readonly parameters: readonly Parameter[];
  readonly body: Body | undefined;
  /** Its Responses object, still unread. */
  readonly responses?: Node;
  /** Any one of these lets a request in, and so does an empty list. */
  readonly security: readonly Requirement[];
}
