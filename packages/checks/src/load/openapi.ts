import { isObject } from "@wirebin/input";
import { readBody } from "./body.ts";
import type { Node } from "./documents.ts";
import { ContractError } from "./errors.ts";
import { known, type Loading } from "./loading.ts";
import type { Operation } from "./model.ts";
import { readParameter } from "./parameters.ts";
import { readRequirements, readSchemes } from "./security.ts";
import { readBasePaths } from "./servers.ts";

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace", "query"];
/** The fields of each OpenAPI object that are enforced or only describe. A misspelt one is named. */
const FIELDS = {
  path: [...METHODS, "additionalOperations", "parameters", "summary", "description", "servers"],
  operation:
    "tags summary description externalDocs operationId parameters requestBody responses callbacks deprecated security servers".split(
      " ",
    ),
};

interface PathItem {
  readonly path: string;
  readonly node: Node;
  readonly webhook?: string;
}

/** Reads the operations of an OpenAPI 3 document, and its webhooks. */
export async function readOperations(root: Node, loading: Loading): Promise<Operation[]> {
  const { documents, notices, secrets } = loading;
  const schemes = readSchemes(root, documents, secrets);
  const operations: Operation[] = [];
  for (const { path, node: reference, webhook } of [...paths(root), ...webhooks(root)]) {
    const item = known(documents.follow(reference), FIELDS.path, notices);
    for (const [method, node] of operationsOf(item)) {
      known(node, FIELDS.operation, notices);
      const declared = [item, node].flatMap((owner) => owner.at("parameters").items());
      const parameters = declared.map((each) => readParameter(documents.follow(each), path, loading));
      const security = (node.at("security").value === undefined ? root : node).at("security");
      operations.push({
        id: String(node.at("operationId").value ?? webhook ?? `${method} ${path}`),
        method,
        path,
        basePaths: webhook === undefined ? readBasePaths([node, item, root], notices) : [],
        webhook,
        // The operation's own replace those of its path.
        parameters: [...new Map(parameters.map((each) => [`${each.in} ${each.name}`, each])).values()],
        body: await readBody(documents.follow(node.at("requestBody")), loading),
        security: readRequirements(security, schemes, notices),
      });
    }
  }
  if (operations.length === 0)
    throw new ContractError(root.at("paths"), "there is no operation to check against");
  return operations;
}

function paths(root: Node): PathItem[] {
  const entries = root
    .at("paths")
    .entries()
    .filter(([path]) => !path.startsWith("x-"));
  return entries.map(([path, node]) => {
    if (path[0] !== "/") throw new ContractError(node, "a path must start with /");
    return { path, node };
  });
}

function webhooks(root: Node): PathItem[] {
  // An extension has no fixed shape, so only what looks like a path item is taken for one.
  const extension = root.at("x-webhooks");
  const extra = isObject(extension.value)
    ? extension.entries().filter(([, { value }]) => isObject(value))
    : [];
  return [...new Map([...extra, ...root.at("webhooks").entries()])].map(([webhook, node]) => ({
    path: `/webhooks/${webhook.replace(/^\//, "")}`,
    node,
    webhook,
  }));
}

/** A path item's operations, by the method as it is sent. */
function operationsOf(item: Node): [string, Node][] {
  const fixed = item.entries().filter(([name]) => METHODS.includes(name));
  return [
    ...fixed.map(([name, node]): [string, Node] => [name.toUpperCase(), node]),
    ...item.at("additionalOperations").entries(),
  ];
}
