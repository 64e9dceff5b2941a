import { ANY_BODY, readBody } from "./body.ts";
import { ContractError } from "./errors.ts";
import type { Parameter } from "./inputs.ts";
import { known, type Loading } from "./loading.ts";
import type { Operation, Scheme } from "./model.ts";
import type { Node } from "./node.ts";
import { readParameter } from "./parameters.ts";
import { methodFields, PATH_FIELDS, readPaths, readWebhooks } from "./paths.ts";
import { announceIdleSecrets, readSchemes, readSecurity } from "./security.ts";
import { readBasePaths } from "./servers.ts";
import { type Fields, readFields, readParameterList, UNREADABLE } from "./structure.ts";

/** The fields of each OpenAPI object that are enforced or only describe. A misspelt one is named. */
const FIELDS = {
  path: ["additionalOperations", "parameters", "summary", "description", "servers"],
  operation:
    "tags summary description externalDocs operationId parameters requestBody responses callbacks deprecated security servers".split(
      " ",
    ),
};

/** What an operation takes from around it. */
interface Surroundings {
  readonly root: Node;
  readonly schemes: ReadonlyMap<string, Scheme>;
  readonly item: Fields;
  readonly path: string;
  readonly webhook: string | undefined;
}

/** Reads the operations of an OpenAPI 3 document, and its webhooks. */
export async function readOperations(root: Node, loading: Loading): Promise<Operation[]> {
  const { notices } = loading;
  const schemes = readSchemes(root, loading);
  const operations: Operation[] = [];
  const add = async (node: Node, path: string, webhook?: string): Promise<void> => {
    const item = readFields("a path item", node, loading, true);
    for (const [method, fields] of operationsOf(item, loading))
      operations.push(await readOperation(method, fields, { root, schemes, item, path, webhook }, loading));
  };
  for (const [key, node] of PATH_FIELDS.flatMap((field) => readPaths(root, field, loading))) {
    if (key[0] !== "/") notices.note("a path must start with /, so one was added", node);
    await add(node, key[0] === "/" ? key : `/${key}`);
  }
  for (const [name, node] of readWebhooks(root, loading))
    await add(node, `/webhooks/${name.replace(/^\//, "")}`, name);
  if (operations.length === 0) {
    const cause = notices.list().find(({ kind }) => kind === "not enforced");
    const hint = cause ? `; not read: ${cause.text}` : "";
    throw new ContractError(root.at("paths"), `there is no operation to check against${hint}`);
  }
  announceIdleSecrets(root, operations, loading);
  return operations;
}

/** A path item's operations, by the method as it is sent. `ANY` stands in for those that a flaw hides. */
function operationsOf(item: Fields, loading: Loading): [string, Fields][] {
  const fixed = methodFields(item, loading);
  known(item, [...FIELDS.path, ...fixed.map(([name]) => name)], loading.notices);
  const additional = readFields('"additionalOperations"', item.at("additionalOperations"), loading);
  const nodes = [
    ...fixed.map(([name, node]) => [name.toUpperCase(), node] as const),
    ...additional.entries(),
  ];
  const operations = nodes.map(([method, node]): [string, Fields] => [
    method,
    readFields("an operation", node, loading),
  ]);
  if (item.isWhole && additional.isWhole) return operations;
  return [...operations, ["ANY", UNREADABLE]];
}

async function readOperation(
  method: string,
  fields: Fields,
  { root, schemes, item, path, webhook }: Surroundings,
  loading: Loading,
): Promise<Operation> {
  known(fields, FIELDS.operation, loading.notices);
  const declared = [item, fields].flatMap(
    (owner) => readParameterList(owner.at("parameters"), loading).items,
  );
  // The operation's own replace those of its path.
  const parameters = new Map<string, Parameter>();
  for (const node of declared) {
    const parameter = readParameter(node, path, loading);
    if (parameter) parameters.set(`${parameter.in} ${parameter.name}`, parameter);
  }
  // Swagger 2.0's way to declare a body is a flaw here, but it does say that there is one.
  const mayHaveBody = !fields.isWhole || declared.some(isBodyParameter);
  return {
    id: readId(fields.at("operationId"), loading) ?? webhook ?? `${method} ${path}`,
    method,
    path,
    summary: textsOf(fields.at("summary"))[0],
    tags: textsOf(fields.at("tags")),
    basePaths: webhook === undefined ? readBasePaths([fields, item, root], loading) : [],
    webhook,
    parameters: [...parameters.values()],
    body: (await readBody(fields.at("requestBody"), loading)) ?? (mayHaveBody ? ANY_BODY : undefined),
    responses: fields.at("responses"),
    security: readSecurity(fields.at("security"), root.at("security"), schemes, loading),
  };
}

/** What only describes is no flaw if it is not text. */
function textsOf({ value }: Node): string[] {
  return [value].flat().filter((each) => typeof each === "string");
}

function isBodyParameter(node: Node): boolean {
  const { value } = node.at("in");
  return typeof value === "string" && /body|form/i.test(value);
}

function readId(node: Node, { notices }: Loading): string | undefined {
  if (node.value === undefined) return undefined;
  if (typeof node.value !== "object") return String(node.value);
  notices.note("an operationId that is not text was ignored", node);
  return undefined;
}
