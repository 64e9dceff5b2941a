import { defineModule, type Module } from "@wirebin/kit";
import { type Checker, createChecker } from "./checker.ts";
import { checkEndpoint, constraintsEndpoints } from "./endpoints.ts";
import { exampleEndpoints } from "./example/endpoints.ts";
import type { ReadFile } from "./load/documents.ts";
import { liveRules } from "./load/live.ts";
import type { Notice } from "./load/notices.ts";
import { Report } from "./reply/report.ts";
import type { Rejection } from "./request/admit.ts";
import { loadRules } from "./rules.ts";

export type { Checker } from "./checker.ts";
export type { Notice } from "./load/notices.ts";

export interface CheckOptions extends Rejection {
  readonly file: string;
  readonly read: ReadFile;
  /** By the name of their security scheme. */
  readonly secrets: ReadonlyMap<string, string>;
  /** A text that changes when the file at a path does. Without it, the contract is read once. */
  readonly stamp?: (path: string) => string;
  readonly onReload?: (notices: readonly Notice[]) => void;
  readonly onReloadFailure?: (error: Error) => void;
}

export interface Checks {
  readonly module: Module;
  /** What the contract, as first loaded, asks for that is not enforced as written. */
  readonly notices: readonly Notice[];
  readonly checker: Checker;
  /** What the mock port serves, and the endpoints for the main port that set its replies. */
  mock(notify: (message: string) => void): Promise<{ operations: Module; control: Module }>;
  /** Reads the contract again if one of its files has changed, as each check also does. */
  refresh(): Promise<unknown>;
}

/** Loads a contract, and gives the endpoints that check against it. */
export async function checksModule(options: CheckOptions): Promise<Checks> {
  const report = new Report();
  const { loaded, current } = await liveRules({
    read: options.read,
    stamp: options.stamp ?? (() => ""),
    load: (read) => loadRules(options.file, read, options.secrets),
    onReload(rules) {
      report.keepOnly(rules.operations);
      options.onReload?.(rules.notices);
    },
    onFailure: (error) => options.onReloadFailure?.(error),
  });
  const endpoints = [
    checkEndpoint(current, report, options),
    ...constraintsEndpoints(current, report),
    ...exampleEndpoints(current),
  ];
  return {
    module: defineModule({ name: "checks", endpoints }),
    notices: loaded().notices,
    checker: createChecker(loaded, current),
    mock: async (notify) =>
      (await import("./mock/index.ts")).mockModules({ current, report, rejection: options, notify }),
    refresh: current,
  };
}
