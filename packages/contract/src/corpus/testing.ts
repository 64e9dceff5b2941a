// Small contracts for this folder's tests.
import { readContract } from "./read/contract.ts";
import type { Contract } from "./read/model.ts";

export const ref = (name: string): object => ({ $ref: `#/components/schemas/${name}` });

/** An operation that takes a JSON body. */
export function takingJson(schema: unknown, media: object = {}): object {
  return { requestBody: { content: { "application/json": { schema, ...media } } } };
}

export function documentWith(paths: object, schemas: object = {}, openapi = "3.0.3"): object {
  return { openapi, info: { title: "Test", version: "1" }, paths, components: { schemas } };
}

export function contractWith(paths: object, schemas: object = {}, openapi?: string): Contract {
  return readContract("/contract.json", documentWith(paths, schemas, openapi)) as Contract;
}
