import type { StaticDecode, TIntersect, TObject, TRecord, TransformKind, TSchema } from "@sinclair/typebox";
import type { HttpRequest } from "@wirebin/core";
import type { Deps, Needs, None, Using } from "./token.ts";

/** A part of a request that can have a schema. */
export type Part = "params" | "query" | "headers" | "cookies" | "form" | "body";

/** The schema of a part that has named fields: an object, an intersection, a record, or a transform of one. */
type FieldsSchema =
  | TObject
  | TIntersect
  | TRecord
  | (TSchema & { readonly static: Readonly<Record<string, unknown>>; readonly [TransformKind]: unknown });

/** A schema for each part of the request that the code reads. */
export interface Input {
  readonly params?: FieldsSchema;
  readonly query?: FieldsSchema;
  readonly headers?: FieldsSchema;
  readonly cookies?: FieldsSchema;
  readonly form?: FieldsSchema;
  /** A body in one of `validation.formats`: JSON by default. */
  readonly body?: TSchema;
  /** Hands over the parts unchecked, with a `validate` function to call. */
  readonly manual?: true;
}

type Decoded<S> = S extends TSchema ? StaticDecode<S> : never;
type Checked<I> = { readonly [K in keyof I as K & Part]: Decoded<I[K]> };
type Unchecked<I> = { readonly [K in keyof I as K & Part]: unknown };

/** The request, and its declared parts: checked and typed, unless the input is `manual`. */
export type Context<I = None> = { readonly request: HttpRequest } & (I extends { manual: true }
  ? Unchecked<I> & {
      /** Checks the parts as sent, or those given in their place. Rejects with an `HttpError` that has `issues`. */
      validate(replaced?: Partial<Unchecked<I>>): Promise<Checked<I>>;
    }
  : Checked<I>);

/**
 * Changes one part of the input before its schema is checked. It may be async, and its third argument is the
 * request. That is typed as a rest parameter, so that a program may still call its own pipes with two.
 */
export type Pipe = (value: unknown, part: Part, ...request: HttpRequest[]) => unknown;

/** A format by its name, or Protobuf by the text of a `.proto` file and a message in it. */
export type BodyFormat =
  | "json"
  | "form"
  | "yaml"
  | "toml"
  | "xml"
  | "msgpack"
  | "cbor"
  | "text"
  | { readonly proto: string; readonly message: string };

/** How input is read and rejected. For each option, the innermost level that sets it wins. */
export interface Validation {
  /** What `input.body` may be sent as. Only JSON by default. */
  readonly formats?: readonly BodyFormat[];
  /** The status for input that fails its schema or a rule. 400 by default. */
  readonly status?: number;
  /** `flat`, the default, is `{error, issues}`. `nested` has lists of messages, nested like the input. */
  readonly errors?: "flat" | "nested";
  /** Removes the fields that the schema does not declare. */
  readonly dropUnknown?: boolean;
  /** Reads an empty string as null, where the schema allows null. */
  readonly emptyAsNull?: boolean;
}

/** How an app, a module or an endpoint has its input read. */
export interface InputSteps {
  readonly pipes?: readonly (Pipe | Using<Pipe>)[];
  readonly validation?: Validation;
}

/** What a rule finds: nothing, a message, or messages by the field that they are about. */
export type Verdict = undefined | string | { readonly [field: string]: Verdict };
type Rule<Args extends unknown[]> = (...args: Args) => Verdict | Promise<Verdict>;

/** `[key, value type]` for each field of a part. */
type FieldsOf<P extends string, T> = [T] extends [readonly unknown[]]
  ? never
  : [T] extends [object]
    ? { [F in keyof T & string]: [`${P}.${F}`, Exclude<T[F], undefined>] }[keyof T & string]
    : never;
type Fields<I> = { [P in keyof I & Part]: FieldsOf<P, Decoded<I[P]>> }[keyof I & Part];

/** Rules by what they check: one field, as `"body.email"`, or a whole part, as `body`. */
export type Rules<I, N> = {
  readonly [F in Fields<I> as F[0]]?: Rule<[value: F[1], deps: Deps<N>]>;
} & {
  readonly [P in keyof I & Part]?: Rule<[value: Decoded<I[P]>, deps: Deps<N>, input: Checked<I>]>;
};

/** What an endpoint or an extractor declares about its own input. */
export interface InputSpec<I = Input, N = Needs> {
  readonly input?: I | Using<I>;
  /** Checks that a schema cannot express. */
  readonly rules?: NoInfer<Rules<I, N>>;
}
