// What a case of the soak run is.
import type { Client } from "@wirebin/contract/support/client";
import type { Program } from "@wirebin/contract/support/program";

/** For a case that starts its server with `--token`. */
export const TOKEN = "soak-token";

export interface Running {
  readonly client: Client;
  readonly program: Program;
  readonly folder: string;
}

/**
 * What a case measured, and whether that is good enough apart from `gap`: the name of a blind spot that
 * showed, which fails the case only if the server does not declare it.
 */
export type Outcome = readonly [result: string, isGood: boolean, gap?: string];

export interface Case {
  readonly title: string;
  readonly flags: readonly string[];
  /** Changes the shell command that starts the server. */
  command?(usual: string): string;
  run(server: Running): Promise<Outcome>;
}
