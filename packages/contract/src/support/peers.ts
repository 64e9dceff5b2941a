import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { Client } from "./client.ts";
import { Program, until } from "./program.ts";

/** A folder with these files, which lasts until the end of the test. */
export function scratch(files: Readonly<Record<string, string | Uint8Array>> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "wirebin-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Waits until a program accepts connections on a port. A missing program fails the test. */
export async function listening(program: Program, port: number): Promise<Client> {
  const client = new Client(`http://127.0.0.1:${port}`);
  await until(async () => {
    if (program.child.exitCode !== null)
      throw new Error(`The program exited: ${program.stderr}${program.stdout}`);
    return client.accepts();
  }, `port ${port}`);
  return client;
}

/** Starts another program's server, which lasts until the end of the test. */
export function peer(command: string, args: readonly string[], port: number): Promise<Client> {
  const program = new Program(command, args);
  onTestFinished(() => program.stop());
  return listening(program, port);
}

/** Starts nginx with this inside its `http` block. */
export function nginx(http: string, port: number): Promise<Client> {
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${name};`,
  );
  const config = `daemon off; master_process off; pid nginx.pid; events {}
    http { access_log off; ${temporary.join(" ")} ${http} }`;
  return peer("nginx", ["-p", scratch({ "nginx.conf": config }), "-c", "nginx.conf", "-e", "stderr"], port);
}
