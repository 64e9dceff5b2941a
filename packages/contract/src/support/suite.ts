import type { TSchema } from "@sinclair/typebox";
import { Errors } from "@sinclair/typebox/errors";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { sampledTargets, type Target, targets } from "../targets.ts";
import { Client } from "./client.ts";
import { Program } from "./program.ts";

/** A server under test. */
export class Server extends Client {
  private started: Program | undefined;

  get program(): Program {
    if (!this.started) throw new Error("The suite did not start this server");
    return this.started;
  }

  async start(target: Target, flags: readonly string[] = [], env: NodeJS.ProcessEnv = {}): Promise<this> {
    if (target.url) this.url = target.url;
    else {
      this.started = new Program(target.command ?? "", flags, { PORT: "0", ...env });
      const url = await this.started.announced(/listening on (\S+)\n/);
      this.url = url.replace(/\/\/(0\.0\.0\.0|\[::\])/, "//127.0.0.1");
    }
    return this;
  }

  /** A client for the wire port. */
  async wire(): Promise<Client> {
    return new Client(await this.program.announced(/\nwire port listening on (\S+)\n/));
  }

  /** A client for the mock port. */
  async mock(): Promise<Client> {
    const client = new Client(await this.program.announced(/\nmock port listening on (\S+)\n/));
    client.ca = this.ca;
    return client;
  }

  async stop(): Promise<void> {
    await this.started?.stop();
  }
}

/** Runs tests against each target, with one server each. A URL cannot take flags, so those are skipped there. */
export function eachServer(
  title: string,
  flags: readonly string[],
  tests: (server: Server, target: Target) => void,
  chosen: readonly Target[] = targets,
): void {
  for (const target of chosen) {
    describe.skipIf(target.url && flags.length > 0)(`${title} [${target.name}]`, () => {
      const server = new Server();
      beforeAll(() => server.start(target, flags).then(() => {}));
      afterAll(() => server.stop());
      tests(server, target);
    });
  }
}

export interface Launcher {
  /** Starts a server that lasts until the end of the test. */
  serve(flags?: readonly string[], env?: NodeJS.ProcessEnv): Promise<Server>;
  /** Runs the command to its end. */
  run(
    flags: readonly string[],
    env?: NodeJS.ProcessEnv,
  ): Promise<{ code: number | null; stdout: string; stderr: string }>;
}

/** Runs tests that start servers of their own against each target that is a command. */
export function eachCommand(
  title: string,
  tests: (launcher: Launcher, target: Target) => void,
  chosen: readonly Target[] = targets,
): void {
  for (const target of chosen)
    describe.skipIf(target.url)(`${title} [${target.name}]`, () => tests(launcher(target), target));
}

/** The same two for tests that are slow, or that no engine can affect: `npm test` runs them once per runtime. */
export const sampled: { eachServer: typeof eachServer; eachCommand: typeof eachCommand } = {
  eachServer: (title, flags, tests) => eachServer(title, flags, tests, sampledTargets),
  eachCommand: (title, tests) => eachCommand(title, tests, sampledTargets),
};

/** Whether `sampled` runs on this target: `if (isSampled(target)) test(…)` does the same for one test. */
export function isSampled(target: Target): boolean {
  return sampledTargets.some(({ name }) => name === target.name);
}

/** Starts a target's command from within a test. */
export function launcher(target: Target): Launcher {
  return {
    serve(flags, env) {
      const server = new Server();
      onTestFinished(() => server.stop());
      return server.start(target, flags, env);
    },
    async run(flags, env) {
      const program = new Program(target.command ?? "", flags, { PORT: "0", ...env });
      onTestFinished(() => program.stop());
      return { code: await program.exited, stdout: program.stdout, stderr: program.stderr };
    },
  };
}

/** Asserts that a value fits a schema, and gives it back. */
export function fitting<T>(schema: TSchema, value: T): T {
  expect([...Errors(schema, value)].map(({ path, message }) => `${path}: ${message}`)).toEqual([]);
  return value;
}
