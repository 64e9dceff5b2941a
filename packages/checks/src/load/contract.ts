import { isObject, Validator } from "@wirebin/input";
import { Linker } from "../schema/linker.ts";
import { Documents, type ReadFile } from "./documents.ts";
import { ContractError } from "./errors.ts";
import type { Loading } from "./loading.ts";
import type { Operation } from "./model.ts";
import type { Node } from "./node.ts";
import { type Notice, Notices } from "./notices.ts";
import { readOperations } from "./openapi.ts";
import { readSchemes } from "./security.ts";
import { convertSwagger } from "./swagger.ts";

export interface Contract {
  readonly operations: readonly Operation[];
  readonly validator: Validator;
  /** What the contract asks for that is not enforced. */
  readonly notices: readonly Notice[];
  /** For reading the responses, which waits until one is needed. */
  readonly documents: Documents;
  readonly version: "3.0" | "3.1" | undefined;
}

/** Reads a contract and compiles its schemas. Throws an error that names the file, the place and the cause. */
export async function loadContract(
  file: string,
  read: ReadFile,
  secrets: ReadonlyMap<string, string>,
): Promise<Contract> {
  const documents = new Documents(read);
  const notices = new Notices();
  if (isSwagger(documents.root(file)))
    documents.replaceRoot(file, await convertSwagger(documents.root(file), documents, notices));
  const root = documents.root(file);
  const version = openApiVersion(root);
  const linker = new Linker(documents, notices, version);
  const loading = { documents, linker, notices, secrets };
  const operations = version ? await readOperations(root, loading) : [bareOperation(root, loading)];
  const validator = new Validator(linker.shapes, { excuses: version && "readOnly" });
  return { operations, validator, notices: notices.list(), documents, version };
}

function isSwagger(root: Node): boolean {
  // Unquoted in YAML, 2.0 is the number 2.
  return ["2", "2.0"].includes(String(root.at("swagger").value));
}

/** The version whose rules the schemas follow: 3.2 has those of 3.1. Undefined for a bare schema. */
function openApiVersion(root: Node): "3.0" | "3.1" | undefined {
  if (typeof root.value === "boolean") return undefined;
  if (!isObject(root.value)) throw new ContractError(root, "expected an OpenAPI document or a JSON Schema");
  const { openapi, swagger, paths, webhooks } = root.value;
  if ((openapi ?? swagger ?? paths ?? webhooks) === undefined) return undefined;
  // Unquoted in YAML, 3.0 is the number 3.
  const version = openapi === 3 ? "3.0" : /^3\.[012](?!\d)/.exec(String(openapi))?.[0];
  if (version) return version === "3.0" ? "3.0" : "3.1";
  const got = swagger ? `Swagger ${swagger}` : (JSON.stringify(openapi) ?? "nothing");
  throw new ContractError(root.at("openapi"), `expected 3.0.x, 3.1.x, 3.2.x or Swagger 2.0, got ${got}`);
}

function bareOperation(root: Node, loading: Loading): Operation {
  readSchemes(root, loading);
  const body = { required: true, content: new Map([["*/*", { schema: loading.linker.link(root) }]]) };
  return {
    id: String(root.at("title").value ?? "body"),
    method: "ANY",
    path: "*",
    basePaths: [],
    parameters: [],
    body,
    security: [],
  };
}
