import { type Contract, loadContract } from "./load/contract.ts";
import type { ReadFile } from "./load/documents.ts";
import type { Scheme } from "./load/model.ts";
import { loadVerifiers } from "./load/verifiers.ts";
import type { Verifier } from "./request/guard.ts";
import { type Match, operationMatcher } from "./request/match.ts";

/** A contract with all that is derived from it, so that a reload replaces it in one step. */
export interface Rules extends Contract {
  readonly verifiers: Map<Scheme, Verifier>;
  findOperations(method: string, path: string): Match[];
}

export async function loadRules(
  file: string,
  read: ReadFile,
  secrets: ReadonlyMap<string, string>,
): Promise<Rules> {
  const contract = await loadContract(file, read, secrets);
  const verifiers = await loadVerifiers(contract);
  return { ...contract, verifiers, findOperations: operationMatcher(contract.operations) };
}
