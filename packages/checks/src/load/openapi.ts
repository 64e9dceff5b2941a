import { readBody } from "./body.ts";
import { ContractError, type Node } from "./documents.ts";
import { known, type Loading } from "./loading.ts";
import type { Operation } from "./model.ts";
import { readParameter } from "./parameters.ts";
import { readRequirements, readSchemes } from "./security.ts";

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"];
/** The fields of each OpenAPI object that are enforced or only describe. A misspelt one is named. */
const FIELDS = {
  path: [...METHODS, "parameters", "summary", "description", "servers"],
  operation:
    "tags summary description externalDocs operationId parameters requestBody responses callbacks deprecated security servers".split(
      " ",
    ),
};

/** Reads the operations of an OpenAPI 3.0 or 3.1 document. */
export async function readOperations(root: Node, loading: Loading): Promise<Operation[]> {
  const { documents, notices, secrets } = loading;
  const schemes = readSchemes(root, documents, secrets);
  const operations: Operation[] = [];
  if (root.at("webhooks").value !== undefined)
    notices.add("webhooks, which have no path", root.at("webhooks"));
  for (const [path, reference] of root.at("paths").entries()) {
    if (path.startsWith("x-")) continue;
    if (path[0] !== "/") throw new ContractError(reference, "a path must start with /");
    const item = known(documents.follow(reference), FIELDS.path, notices);
    for (const [method, node] of item.entries().filter(([name]) => METHODS.includes(name))) {
      known(node, FIELDS.operation, notices);
      const declared = [item, node].flatMap((owner) => owner.at("parameters").items());
      const parameters = declared.map((each) => readParameter(documents.follow(each), path, loading));
      const security = (node.at("security").value === undefined ? root : node).at("security");
      operations.push({
        id: String(node.at("operationId").value ?? `${method.toUpperCase()} ${path}`),
        method: method.toUpperCase(),
        path,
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
