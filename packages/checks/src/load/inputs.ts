import type { MediaType } from "@wirebin/core";
import type { Encoding, Schema, Style } from "@wirebin/input";
import type { ProtobufDecoder } from "@wirebin/input/protobuf";
import type { Node } from "./node.ts";

export interface Parameter extends Style {
  readonly name: string;
  readonly in: "path" | "query" | "querystring" | "header" | "cookie";
  readonly required: boolean;
  readonly schema: Schema;
  /** Its Parameter object, which has its description and examples. */
  readonly source?: Node;
  readonly allowEmptyValue?: boolean | undefined;
  /** Set if the value is a document of some media type, and has no style. */
  readonly content?: { readonly type: string; readonly media: Media };
}

export interface Media {
  readonly schema: Schema;
  /** Its Media Type object, which has its examples. */
  readonly source?: Node;
  /** The media type or range that the contract names, with its parameters. */
  readonly range?: MediaType;
  /** By the name of a form's field. */
  readonly encoding?: ReadonlyMap<string, Encoding>;
  /** A decoder of its own, for Protobuf. */
  readonly decode?: ProtobufDecoder;
}

export interface Body {
  readonly required: boolean;
  /** By media type or range, such as `text/*`. */
  readonly content: ReadonlyMap<string, Media>;
}
