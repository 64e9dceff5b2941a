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
