import { isObject } from "@wirebin/input";
import { Linker } from "../schema/linker.ts";
import { Validator } from "../schema/validator.ts";
import { ContractError, Documents, type Node, type ReadFile } from "./documents.ts";
import type { Loading } from "./loading.ts";
import type { Operation } from "./model.ts";
import { Notices } from "./notices.ts";
import { readOperations } from "./openapi.ts";
import { readSchemes } from "./security.ts";

export interface Contract {
  readonly operations: readonly Operation[];
  readonly validator: Validator;
  /** What the contract asks for that is not enforced. */
  readonly notices: readonly string[];
}

/** Reads a contract and compiles its schemas. Throws an error that names the file, the place and the cause. */
export async function loadContract(
  file: string,
  read: ReadFile,
  secrets: ReadonlyMap<string, string>,
): Promise<Contract> {
  const documents = new Documents(read);
  const root = documents.root(file);
  const version = openApiVersion(root);
  const notices = new Notices();
  const linker = new Linker(documents, notices, version);
  const loading = { documents, linker, notices, secrets };
  const operations = version ? await readOperations(root, loading) : [bareOperation(root, loading)];
  return { operations, validator: new Validator(linker), notices: notices.list() };
}

function openApiVersion(root: Node): "3.0" | "3.1" | undefined {
  if (!isObject(root.value))
    throw new ContractError(root, "expected an OpenAPI document or a JSON Schema object");
  const { openapi, swagger, paths } = root.value;
  if ((openapi ?? swagger ?? paths) === undefined) return undefined;
  // Unquoted in YAML, 3.0 is the number 3.
  const version = openapi === 3 ? "3.0" : /^3\.[01](?!\d)/.exec(String(openapi))?.[0];
  if (version) return version as "3.0" | "3.1";
  const got = swagger ? `Swagger ${swagger}` : (JSON.stringify(openapi) ?? "nothing");
  throw new ContractError(root.at("openapi"), `expected 3.0.x or 3.1.x, got ${got}`);
}

function bareOperation(root: Node, { documents, linker, secrets }: Loading): Operation {
  readSchemes(root, documents, secrets);
  const body = { required: true, content: new Map([["*/*", { schema: linker.link(root) }]]) };
  return {
    id: String(root.at("title").value ?? "body"),
    method: "ANY",
    path: "*",
    parameters: [],
    body,
    security: [],
  };
}
