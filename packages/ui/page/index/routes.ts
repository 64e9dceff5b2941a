// Reads the server's OpenAPI document into the list that the page shows.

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
}

export function routesOf(paths: Record<string, Record<string, Operation>>, prefix: string): Route[] {
  return Object.entries(paths).flatMap(([path, operations]) => {
    const alike = Map.groupBy(Object.entries(operations), ([, operation]) => JSON.stringify(operation));
    return [...alike.values()].map((entries) => ({
      path: path.slice(prefix.length) || "/",
      methods: entries.map(([method]) => method.toUpperCase()),
      operation: entries[0]?.[1] ?? {},
    }));
  });
}

/** Whether each word of the search is somewhere in the route's text. */
export function matches({ path, methods, operation }: Route, search: string): boolean {
  const { tags, summary, parameters = [] } = operation;
  const described = parameters.flatMap(({ name, description }) => [name, description]);
  const text = [path, ...methods, tags, summary, ...described].join(" ").toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}
