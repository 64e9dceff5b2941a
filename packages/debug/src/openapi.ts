import type { TSchema } from "@sinclair/typebox";
import { ErrorSchema } from "@wirebin/core";
import type { Endpoint, Input, Listing } from "@wirebin/kit";
import { fieldsOf, mediaTypesOf, SOURCES } from "@wirebin/kit";

/** The methods that OpenAPI 3.1 has a name for. */
const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"];

/** An object in the query is sent as one parameter for each of its fields. */
const ANY_NAMES = { type: "object", additionalProperties: { type: "string" } };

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
    parameters: parameters(inputs, path, endpoint.parameterDocs),
    requestBody: requestBody(inputs, mediaTypesOf(formats)),
    responses: {
      "2XX": { description: "Success", content: { [produces]: { schema: output } } },
      ...(inputs.length > 0 && !isUsual && { [status]: rejection }),
      default: { description: "An error", content: { "application/json": error } },
    },
  };
}

interface Parameter {
  readonly name: string;
  readonly in: string;
  readonly required: boolean;
  readonly style?: "form";
  readonly explode?: true;
  readonly schema: Partial<TSchema>;
}

/** The parameters in the path and in the input's schemas, then those that only `parameterDocs` names. */
function parameters(inputs: readonly Input[], path: string, docs: Endpoint["parameterDocs"] = {}): object[] {
  const found = new Map<string, Parameter>();
  const add = (parameter: Parameter): unknown => found.set(`${parameter.in} ${parameter.name}`, parameter);
  const isRest = (name: string): boolean => name === "rest" && path.endsWith("{rest}");
  for (const [, name = ""] of path.matchAll(/\{(\w+)\}/g)) {
    const declared = isRest(name) ? "*" : name;
    const schema = inputs.map(({ params }) => schemaOfField(params, declared)).find(Boolean);
    add({ name, in: "path", required: true, schema: schema ?? { type: "string" } });
  }
  for (const part of ["query", "headers", "cookies"] as const) {
    for (const { fields, records } of inputs.map((input) => fieldsOf(input[part]))) {
      for (const { name, required, schema } of fields) add({ name, in: SOURCES[part], required, schema });
      // OpenAPI has no way to say "headers of any name".
      if (records.length === 0 || part === "headers") continue;
      const schema = records.length === 1 ? (records[0] as TSchema) : { type: "object", allOf: records };
      add({ name: "*", in: SOURCES[part], required: false, style: "form", explode: true, schema });
    }
  }
  for (const place of ["query", "header", "cookie"] as const) {
    for (const name of Object.keys(docs[place] ?? {})) {
      const schema = name === "*" ? ANY_NAMES : { type: "string" };
      if (!found.has(`${place} ${name}`)) add({ name, in: place, required: false, schema });
    }
  }
  return Array.from(found.values(), (parameter) => {
    const { name, schema } = parameter;
    const usual = parameter.in === "path" && isRest(name) ? "Any further path" : undefined;
    const documented = own(docs[parameter.in as "path" | "query" | "header" | "cookie"], name);
    const description = documented ?? schema.description ?? usual;
    return { ...parameter, description, example: own(docs.examples, name) };
  });
}

/** What a part's schema says of one field: by its name, or by a record's pattern. */
function schemaOfField(object: TSchema | undefined, name: string): Partial<TSchema> | undefined {
  const { fields, records } = fieldsOf(object);
  const patterns = records.flatMap((record) => Object.entries<TSchema>(record.patternProperties));
  return (
    fields.find((field) => field.name === name)?.schema ??
    patterns.find(([pattern]) => new RegExp(pattern).test(name))?.[1]
  );
}

/** A user's parameter may be named like something that every object inherits. */
function own<T>(record: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

function requestBody(inputs: readonly Input[], mediaTypes: readonly string[]): object | undefined {
  const { body, form } = inputs.find((input) => input.body ?? input.form) ?? {};
  if (body) return { content: Object.fromEntries(mediaTypes.map((type) => [type, { schema: body }])) };
  const media = { schema: form };
  return form && { content: { "application/x-www-form-urlencoded": media, "multipart/form-data": media } };
}
