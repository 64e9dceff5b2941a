import { execFileSync } from "node:child_process";
import { onTestFinished } from "vitest";
import { listening, scratch } from "./peers.ts";
import { freePort } from "./ports.ts";
import { Program } from "./program.ts";

export interface Redis {
  readonly program: Program;
  readonly port: number;
  /** What makes a server use it. */
  readonly flags: string[];
  /** Runs one command, and gives its output. */
  run(...command: string[]): string;
  /** Starts it again with its data, once it has stopped. */
  restart(): Promise<Redis>;
}

/** Starts a Redis that lasts until the end of the test. */
export async function startRedis(...options: string[]): Promise<Redis> {
  const port = await freePort();
  const args = [
    "--bind",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--dir",
    scratch(),
    "--save",
    "3600 1",
    ...options,
  ];
  const start = async (): Promise<Redis> => {
    const program = new Program("redis-server", args);
    onTestFinished(() => program.stop());
    await listening(program, port);
    return {
      program,
      port,
      flags: ["--store", `redis://127.0.0.1:${port}`],
      run: (...command) => String(execFileSync("redis-cli", ["-p", `${port}`, ...command])),
      restart: start,
    };
  };
  return start();
}
