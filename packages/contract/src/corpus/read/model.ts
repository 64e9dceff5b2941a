import type { Documents } from "./documents.ts";

/** How a parameter or a form field is written. */
export interface Style {
  readonly style: string;
  readonly explode: boolean;
}

/** A schema as the contract has it, and the examples that stand beside it. */
export interface Described {
  readonly schema: unknown;
  readonly examples: readonly unknown[];
}

export interface Parameter extends Described, Style {
  readonly name: string;
  readonly in: string;
  readonly required: boolean;
  /** Its media type, if it has `content` in place of a style. */
  readonly type?: string;
}

export interface Encoding extends Style {
  readonly contentType?: string;
  /** Whether the contract names a style, which then holds in a multipart body too. */
  readonly isStyled: boolean;
}

export interface Media extends Described {
  readonly type: string;
  /** By the name of a form's field. */
  readonly encoding: ReadonlyMap<string, Encoding>;
}

/** An operation of any version of OpenAPI. */
export interface Operation {
  /** What the server calls it. */
  readonly id: string;
  readonly method: string;
  readonly path: string;
  readonly parameters: readonly Parameter[];
  readonly content: readonly Media[];
  /** Its lowest 2xx response, if it names one. */
  readonly success: { readonly status: number; readonly content: readonly Media[] } | undefined;
  /** The sets of security schemes, of which a request needs one. */
  readonly security: readonly (readonly unknown[])[];
}

export interface Contract {
  readonly file: string;
  readonly documents: Documents;
  readonly operations: readonly Operation[];
}

export const URL_ENCODED = "application/x-www-form-urlencoded";
export const MULTIPART = "multipart/form-data";

/** A media type without its parameters. */
export function essence(type: string): string {
  return type.replace(/;.*/s, "").trim().toLowerCase();
}

export function isJson(type: string): boolean {
  return /^application\/([\w.+-]+\+)?json$/.test(essence(type));
}
