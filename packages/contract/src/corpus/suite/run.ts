import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CheckServer } from "../send/server.ts";
import { caseException, groupException } from "./exceptions.ts";
import type { Case, Group } from "./groups.ts";

/** What became of one case. It passed if it has neither an exception nor a failure. */
export interface Result {
  readonly group: Group;
  readonly test: Case;
  readonly exception?: string;
  readonly failure?: string;
}

/** Runs the cases of some groups against the build that `command` starts. */
export async function runGroups(groups: readonly Group[], command: string): Promise<Result[]> {
  const excepted = groups.flatMap((group) => {
    const exception = groupException(group);
    return exception ? group.tests.map((test) => ({ group, test, exception })) : [];
  });
  const folder = mkdtempSync(join(tmpdir(), "wirebin-suite-"));
  try {
    const rest = groups.filter((group) => !groupException(group));
    return [...excepted, ...(await runTogether(rest, command, folder))];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** One server takes all the groups. If it does not start, they are halved until the cause stands alone. */
async function runTogether(groups: readonly Group[], command: string, folder: string): Promise<Result[]> {
  const server = await CheckServer.start(command, writeContract(groups, folder));
  if (typeof server === "string") {
    // An error that names none of our files would be the same for every half.
    if (groups.length <= 1 || !server.includes(folder))
      return groups.flatMap((group) =>
        group.tests.map((test) => ({ group, test, failure: `not loaded: ${server}` })),
      );
    const half = Math.ceil(groups.length / 2);
    const first = await runTogether(groups.slice(0, half), command, folder);
    return [...first, ...(await runTogether(groups.slice(half), command, folder))];
  }
  try {
    const results: Result[] = [];
    for (const [index, group] of groups.entries()) {
      for (const test of group.tests) results.push(await runCase(server, `/${index}`, group, test));
    }
    return results;
  } finally {
    await server.stop();
  }
}

async function runCase(server: CheckServer, target: string, group: Group, test: Case): Promise<Result> {
  const body = { type: "application/json", text: JSON.stringify(test.data) };
  const { status, issues, error } = await server.send({ method: "POST", target, headers: {}, body });
  const expected = test.valid ? 200 : 422;
  if (status === expected) return { group, test };
  const exception = caseException(group, test, status);
  if (exception) return { group, test, exception };
  return {
    group,
    test,
    failure: `expected ${expected}, got ${status} ${issues[0]?.message ?? error}`.trim(),
  };
}

/** Each schema is a file of its own, so that `#` and `$id` mean there what they do in the suite. */
function writeContract(groups: readonly Group[], folder: string): string {
  const paths = groups.map(({ schema }, index) => {
    writeFileSync(join(folder, `schema-${index}.json`), JSON.stringify(schema));
    const content = { "application/json": { schema: { $ref: `schema-${index}.json` } } };
    return [`/${index}`, { post: { requestBody: { required: true, content } } }];
  });
  const file = join(folder, "contract.json");
  const info = { title: "JSON Schema Test Suite", version: "1" };
  writeFileSync(file, JSON.stringify({ openapi: "3.1.0", info, paths: Object.fromEntries(paths) }));
  return file;
}
