import type { TSchema } from "@sinclair/typebox";
import { ErrorSchema } from "@wirebin/core";
import type { Input, Listing } from "@wirebin/kit";
import { mediaTypesOf, SOURCES } from "@wirebin/kit";

/** The methods that OpenAPI 3.1 has a name for. */
const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"];

const NESTED_ERRORS = {
  description: "Lists of messages, nested like the input",
  type: ["object", "array"],
};

/** Describes the endpoints in OpenAPI 3.1. */
export function openApiDocument(listings: readonly Listing[], version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const listing of listings) {
    const path = listing.path.replace(/:(\w+)/g, "{$1}").replace(/\*$/, "{rest}");
    const isServed = (name: string): boolean =>
      listing.methods.some((each) => [name, "any"].includes(each.toLowerCase()));
    const operations = METHODS.filter(isServed).map((name) => [name, operation(listing, path)]);
    // A user's endpoints come first, and win over a built-in one that takes any method.
    paths[path] = { ...Object.fromEntries(operations), ...paths[path] };
  }
  return {
    openapi: "3.1.0",
    info: { title: "wirebin", version, license: { name: "MIT", identifier: "MIT" } },
    paths,
    components: { schemas: { Error: ErrorSchema } },
  };
}

function operation({ module, inputs, endpoint, validation }: Listing, path: string): object {
  const { summary, output, produces = "application/json" } = endpoint;
  const error = { schema: { $ref: "#/components/schemas/Error" } };
  const { status, errors, formats } = validation;
  const isUsual = status === 400 && errors === "flat";
  // A malformed body is a flat 400 in any case.
  const nested = { schema: status === 400 ? { anyOf: [error.schema, NESTED_ERRORS] } : NESTED_ERRORS };
  const rejection = {
    description: "Invalid input",
    content: { "application/json": errors === "nested" ? nested : error },
  };
  return {
    tags: [module],
    summary,
    parameters: parameters(inputs, path),
    requestBody: requestBody(inputs, mediaTypesOf(formats)),
    responses: {
      "2XX": { description: "Success", content: { [produces]: { schema: output } } },
      ...(inputs.length > 0 && !isUsual && { [status]: rejection }),
      default: { description: "An error", content: { "application/json": error } },
    },
  };
}

function parameters(inputs: readonly Input[], path: string): object[] {
  const found = new Map<string, object>();
  for (const [, name] of path.matchAll(/\{(\w+)\}/g)) {
    const schema = inputs.map(({ params }) => params?.properties[name as string]).find(Boolean);
    found.set(`params ${name}`, { name, in: "path", required: true, schema: schema ?? { type: "string" } });
  }
  for (const part of ["query", "headers", "cookies"] as const) {
    for (const object of inputs.map((input) => input[part])) {
      for (const [name, schema] of Object.entries<TSchema>(object?.properties ?? {})) {
        const required = Boolean(object?.required?.includes(name)) && !("default" in schema);
        found.set(`${part} ${name}`, { name, in: SOURCES[part], required, schema });
      }
    }
  }
  return [...found.values()];
}

function requestBody(inputs: readonly Input[], mediaTypes: readonly string[]): object | undefined {
  const { body, form } = inputs.find((input) => input.body ?? input.form) ?? {};
  if (body) return { content: Object.fromEntries(mediaTypes.map((type) => [type, { schema: body }])) };
  const media = { schema: form };
  return form && { content: { "application/x-www-form-urlencoded": media, "multipart/form-data": media } };
}
