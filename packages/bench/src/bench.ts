// npm run bench -- [post get text binary bytes orders enum nested start growth mock] [--rounds N] [--seconds N]
//   [--match REGEX] [--peer NAME=URL]… [--build NAME=FOLDER]…
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CHECK_WORKLOADS } from "./check-workloads.ts";
import { growth, startUp } from "./footprint.ts";
import { mockPort } from "./mock.ts";
import { rustSubjects } from "./rust.ts";
import {
  binaries,
  debianSubjects,
  ECHOES,
  loggingSubjects,
  otherBuild,
  quietSubjects,
  RUST,
  type Subject,
  wirePortSubjects,
} from "./subjects.ts";
import { throughput } from "./throughput.ts";
import { WORKLOADS } from "./wrk.ts";

/** A peer's URL is that of its echo. It has to be on this machine: load is not sent anywhere else. */
function toPeer(text: string): Subject {
  const [name = "", address = ""] = text.split(/=(.*)/);
  const url = URL.parse(address);
  if (!url || !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname))
    throw new Error(`--peer: expected NAME=URL on loopback, got "${text}"`);
  return { name, url: url.origin, echoPath: url.pathname, only: ECHOES };
}

const folder = mkdtempSync(join(tmpdir(), "wirebin-"));
try {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rounds: { type: "string", default: "5" },
      seconds: { type: "string", default: "1" },
      match: { type: "string", default: "" },
      build: { type: "string", multiple: true, default: [] },
      peer: { type: "string", multiple: true, default: [] },
    },
  });
  const workloads = { ...WORKLOADS, ...CHECK_WORKLOADS };
  const parts = [...Object.keys(workloads), "start", "growth", "mock"];
  const unknown = positionals.find((name) => !parts.includes(name));
  if (unknown) throw new Error(`expected ${parts.join(", ")}, got "${unknown}"`);
  const rounds = { count: Number(values.rounds), seconds: Number(values.seconds), folder };
  if (
    ![rounds.count, rounds.seconds].every((value) => Number.isInteger(value) && value >= 1 && value <= 60)
  ) {
    throw new Error("--rounds and --seconds: expected 1 to 60");
  }
  const isWanted = (name: string): boolean => positionals.length === 0 || positionals.includes(name);
  const pattern = new RegExp(values.match);
  const matching = (subjects: Subject[]): Subject[] => subjects.filter(({ name }) => pattern.test(name));
  const otherBuilds = values.build.flatMap(otherBuild);
  const subjects = matching([
    ...quietSubjects(),
    ...loggingSubjects(),
    ...wirePortSubjects(),
    ...otherBuilds,
    ...debianSubjects(folder),
    ...values.peer.map(toPeer),
    ...(pattern.test(RUST) && ECHOES.some(isWanted) ? await rustSubjects() : []),
  ]);
  const quiet = matching([...quietSubjects(), ...otherBuilds.filter(({ only }) => !only)]);

  execFileSync("taskset", ["-acp", "1", String(process.pid)]);
  console.log(`${cpus()[0]?.model}, ${cpus().length} cores; ${rounds.count} rounds of ${rounds.seconds} s`);
  for (const [name, workload] of Object.entries(workloads).filter(([name]) => isWanted(name))) {
    await throughput(
      workload,
      subjects.filter(({ only }) => only?.includes(name) ?? true),
      rounds,
    );
  }
  if (isWanted("start")) await startUp([...quiet, ...matching(binaries())]);
  if (isWanted("growth")) await growth(quiet.filter(({ yardstick }) => yardstick));
  // Only by name, since it needs an install of its own.
  if (positionals.includes("mock")) await mockPort(pattern, rounds);
} catch (error) {
  console.error(
    `${(error as Error).message}\nThe benchmark needs Linux, two cores, and Debian's wrk, nginx-light, python3-httpbin and gunicorn.`,
  );
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
