import {
  copyFileSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { expect, onTestFinished, test } from "vitest";
import { binTests } from "../shared/bins.ts";
import { Bin } from "../support/bin.ts";
import { until } from "../support/program.ts";
import { launcher, sampled } from "../support/suite.ts";
import { sampledTargets } from "../targets.ts";

/** Written with `--bin ci:k --max-bin-requests 2`: a reply of 202, then three captures. */
const FORMAT_1 = new URL("fixtures/sqlite-format-1.db", import.meta.url);

function newFile(): string {
  const folder = mkdtempSync(join(tmpdir(), "wirebin-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, "my bins?.db");
}

const flagsFor = (file: string) => ["--store", `sqlite:${file}`, "--bin", "ci:k", "--log", "off"];
const declaredBin = (server) => new Bin(server, { id: "ci", key: "k" });
const filesBeside = (file: string) => readdirSync(dirname(file)).map((name) => join(dirname(file), name));

function edit(file: string, sql: string): void {
  const database = new DatabaseSync(file);
  database.exec(sql);
  database.close();
}

binTests("bins in SQLite", async () => ["--store", `sqlite:${newFile()}`], sampled.eachCommand);

sampled.eachCommand("SQLite", ({ serve, run }, target) => {
  test("the file is private, reuses its space, and is refused to a second process", async () => {
    const file = newFile();
    const server = await serve([...flagsFor(file), "--max-bin-requests", "2"]);
    expect(server.program.stderr).toMatch(/^wirebin \d/);
    const bin = declaredBin(server);
    for (let sent = 0; sent < 30; sent++) await bin.hit("", { method: "POST", body: "x".repeat(50_000) });
    expect(statSync(file).size).toBeLessThan(500_000);
    expect(filesBeside(file).map((each) => statSync(each).mode & 0o777)).toEqual([0o600, 0o600]);
    const second = await run(flagsFor(file));
    expect(second.code).not.toBe(0);
    expect(second.stderr).toContain("another process is using it");
    expect(await bin.ids()).toEqual([29, 30]);
  });

  test("a file of format 1 opens whole", async () => {
    const file = newFile();
    copyFileSync(FORMAT_1, file);
    const bin = declaredBin(await serve(flagsFor(file)));
    expect((await bin.call("/requests")).json).toMatchObject({
      requests: [
        { id: 2, body_json: { n: 2, é: true } },
        { id: 3, body_json: { n: 3, é: true } },
      ],
      dropped: 1,
    });
    expect((await bin.hit()).status).toBe(202);
    expect(await bin.ids()).toEqual([2, 3, 4]);
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  test.for([
    ["text", "not a wirebin store", (file) => writeFileSync(file, "notes\n")],
    [
      "another database",
      "not a wirebin store",
      (file) => edit(file, "PRAGMA journal_mode = WAL; CREATE TABLE a (b)"),
    ],
    [
      "a later format",
      "it is in format 2, and this version reads 1",
      (file) => {
        copyFileSync(FORMAT_1, file);
        edit(file, "PRAGMA user_version = 2");
      },
    ],
  ] as [string, string, (file: string) => void][])("%s is refused untouched", async ([, cause, write]) => {
    const file = newFile();
    write(file);
    const state = () =>
      filesBeside(file).map((each) => [each, statSync(each).mode, readFileSync(each, "hex")]);
    const before = state();
    const { code, stderr } = await run(flagsFor(file));
    expect(code).not.toBe(0);
    expect(stderr).toContain(cause);
    expect(state()).toEqual(before);
  });

  test("a full disk gives a 503, while bins can be read and cleared", async () => {
    // With the signal ignored, a write past the limit fails as one to a full disk does.
    const command = `sh -c 'trap "" XFSZ; ulimit -f 2048; exec "$@"' sh ${target.command}`;
    const server = await launcher({ ...target, command }).serve(flagsFor(newFile()));
    const bin = declaredBin(server);
    const hit = () => bin.hit("", { method: "POST", body: "x".repeat(100_000) });
    const stored: number[] = [];
    let answer = await hit();
    for (; answer.status === 200 && stored.length < 50; answer = await hit()) stored.push(answer.json.id);
    expect(answer).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
    expect(stored.length).toBeGreaterThan(0);
    expect(await bin.ids()).toEqual(stored);
    await server.program.announced(/(the disk may be full)/);
    await bin.call("/requests", { method: "DELETE" });
    expect((await hit()).json).toMatchObject({ id: stored.length + 1 });
  });
});

test("every acknowledged capture outlasts SIGKILL under load, as the runtimes take turns on a file", async () => {
  const flags = [...flagsFor(newFile()), "--max-bin-requests", "10000"];
  const acknowledged = new Set<string>();
  let sent = 0;
  for (const target of [...sampledTargets, ...sampledTargets]) {
    const server = await launcher(target).serve(flags);
    const goal = acknowledged.size + 100;
    const send = async () => {
      while (sent < 10_000) {
        const n = String(sent++);
        const { status } = await declaredBin(server).hit(`?n=${n}`);
        // The connection ended without a reply.
        if (status === 0) return;
        expect(status).toBe(200);
        acknowledged.add(n);
      }
    };
    const senders = Promise.all(Array.from({ length: 8 }, send));
    await until(() => acknowledged.size >= goal, "captures");
    server.program.child.kill("SIGKILL");
    await Promise.all([senders, server.program.exited]);
  }

  const bin = declaredBin(await launcher(sampledTargets[0]).serve(flags));
  const stored: string[] = [];
  for (let more = true; more; ) {
    const { json } = await bin.call(`/requests?after=${stored.length}`);
    stored.push(...json.requests.map(({ query }) => query.n));
    more = json.more;
  }
  expect([...acknowledged].filter((n) => !stored.includes(n))).toEqual([]);
  expect(new Set(stored).size).toBe(stored.length);
});
