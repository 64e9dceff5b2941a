import { dict, HttpError, type HttpRequest, type Issue } from "@wirebin/core";
import { cappedIssues } from "@wirebin/input";
import type { Contract } from "./load/contract.ts";
import type { Operation } from "./load/model.ts";
import { checkRequest } from "./request/values.ts";

/** Checks a request that was sent elsewhere, so neither its path nor its credentials count. */
export interface Checker {
  /** Whether the rules last loaded have this `operationId` or webhook. */
  has(name: string): boolean;
  /** A body that cannot be read gives issues, and so does a name that the contract no longer has. */
  check(name: string, request: HttpRequest): Promise<{ valid: boolean; issues: readonly Issue[] }>;
}

/** `loaded` gives the contract in use; `current` first looks for changes to its files. */
export function createChecker(loaded: () => Contract, current: () => Promise<Contract>): Checker {
  return {
    has: (name) => named(loaded(), name).length > 0,
    async check(name, request) {
      const contract = await current();
      const candidates = named(contract, name);
      const operation = candidates.find(({ method }) => method === request.method) ?? candidates[0];
      if (!operation) return refusal("path", `the contract has no operation "${name}"`, "operation");
      const parameters = operation.parameters.filter((parameter) => parameter.in !== "path");
      try {
        const { issues } = await checkRequest(
          request,
          { ...operation, parameters },
          dict(),
          contract.validator,
        );
        return { valid: issues.length === 0, issues: cappedIssues(issues) };
      } catch (error) {
        if (!(error instanceof HttpError)) throw error;
        return error.issues
          ? { valid: false, issues: error.issues }
          : refusal("body", error.message, "unreadable");
      }
    },
  };
}

function named({ operations }: Contract, name: string): Operation[] {
  return operations.filter(({ id, webhook }) => id === name || webhook === name);
}

function refusal(source: string, message: string, code: string): { valid: false; issues: Issue[] } {
  return { valid: false, issues: [{ in: source, path: "", message, code }] };
}
