import type { Schema, Style } from "@wirebin/input";

export interface Parameter extends Style {
  readonly name: string;
  readonly in: "path" | "query" | "header" | "cookie";
  readonly required: boolean;
  readonly schema: Schema;
  /** The value is a JSON text. */
  readonly isJson: boolean;
}

export interface Media {
  readonly schema: Schema;
  /** The styles of a form's fields. */
  readonly encoding?: ReadonlyMap<string, Style>;
  /** A decoder of its own, for Protobuf. */
  readonly decode?: (bytes: Uint8Array) => unknown;
}

export interface Body {
  readonly required: boolean;
  /** By media type or range, such as `text/*`. */
  readonly content: ReadonlyMap<string, Media>;
}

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
  readonly parameters: readonly Parameter[];
  readonly body: Body | undefined;
  /** Any one of these lets a request in, and so does an empty list. */
  readonly security: readonly Requirement[];
}
