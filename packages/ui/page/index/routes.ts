// Reads the server's OpenAPI document, and a contract's example requests, into the routes that the page can try.
import type { ExampleRequest } from "@wirebin/core";

export interface Schema {
  type?: string;
  default?: unknown;
  properties?: Record<string, Schema>;
}

export interface Parameter {
  name: string;
  in: "path" | "query" | "header" | "cookie";
  description?: string;
  required?: boolean;
  example?: unknown;
  schema?: Schema;
  /** Its value is a piece of a query, such as `a=1&a=2`. */
  is_query?: boolean;
  /** The kind of credential that it holds. */
  scheme?: string;
}

export interface Operation {
  tags?: string[];
  summary?: string;
  parameters?: Parameter[];
  requestBody?: { content: Record<string, { schema?: Schema }> };
}

/** A path with one job, and the methods that do it. */
export interface Route {
  /** Without `--prefix`. */
  path: string;
  methods: string[];
  operation: Operation;
  /** It is one of the contract's, so its path goes below `/check` or the mock port. */
  isOperation?: boolean;
  /** What the form starts with. */
  body?: { type: string; body: string } | undefined;
}

export type Paths = Record<string, Record<string, Operation>>;

export function routesOf(paths: Paths, prefix: string): Route[] {
  return Object.entries(paths).flatMap(([path, operations]) => {
    const alike = Map.groupBy(Object.entries(operations), ([, operation]) => JSON.stringify(operation));
    return [...alike.values()].map((entries) => ({
      path: path.slice(prefix.length) || "/",
      methods: entries.map(([method]) => method.toUpperCase()),
      operation: entries[0]?.[1] ?? {},
    }));
  });
}

export function routeOfExample(method: string, { path, parameters, body }: ExampleRequest): Route {
  return {
    path,
    methods: method === "ANY" ? ["POST", "PUT", "PATCH", "DELETE", "GET"] : [method],
    operation: { parameters },
    isOperation: true,
    body: body && { type: body.content_type, body: body.text ?? "" },
  };
}
