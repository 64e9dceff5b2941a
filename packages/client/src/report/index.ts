// `wirebin report`: did a client keep to the contract?
import { Value } from "@sinclair/typebox/value";
import { type CheckReport, CheckReportSchema } from "@wirebin/core";
import { causeOf } from "../bin-client.ts";
import { CURL_FLAGS, CURL_FLAGS_HELP, readCurlFlags } from "../curl-flags.ts";
import { splitArguments } from "../flags.ts";
import type { Host } from "../host.ts";
import { Connection, jsonIn } from "../http/connection.ts";
import { parseSite, type Site } from "../site.ts";
import { junitXml } from "./junit.ts";
import { reportText } from "./text.ts";

const PATH = "/constraints/report";
const PATIENCE_MS = 30_000;
export const REPORT_FLAGS = { junit: { type: "string" }, ...CURL_FLAGS } as const;

/** What `wirebin report --help` prints below its summary. */
export const REPORT_HELP: string = `Usage: wirebin report URL [flags]

URL is that of a wirebin that runs with --contract: its main port, not the mock port.

  --junit FILE                 Also write the report as JUnit XML
${CURL_FLAGS_HELP}

Example:
  wirebin report http://localhost:8000 --junit report.xml

It exits with 0 if requests were sent and all kept to the contract. It exits with 1 if one failed
or fitted no operation, if none was sent or if there is no report, and with 2 for a bad argument.
`;

export interface ReportCommand {
  readonly site: Site;
  readonly junitFile: string | undefined;
}

/** Reads what follows `report`. Throws a one-line error. */
export function parseReportCommand(args: readonly string[], env: NodeJS.ProcessEnv): ReportCommand {
  const {
    operands: [url, ...others],
    given,
  } = splitArguments(args, REPORT_FLAGS);
  if (url === undefined || others.length > 0)
    throw new Error("report: expected one URL; see wirebin report --help");
  return { site: parseSite(url, readCurlFlags(given), env), junitFile: given("junit").at(-1) };
}

/** Gives the exit code. Rejects if there is no report. */
export async function report({ site, junitFile }: ReportCommand, host: Host): Promise<number> {
  const counts = await fetchReport(site);
  await host.print(reportText(counts, host.hasColor)).catch(() => {});
  if (junitFile !== undefined) write(junitFile, junitXml(counts));
  return counts.passed > 0 && counts.failed + counts.unmatched === 0 ? 0 : 1;
}

async function fetchReport({ url, base, prefix, headers, connect }: Site): Promise<CheckReport> {
  const connection = new Connection(url, connect);
  const target = prefix.endsWith(PATH) ? prefix : prefix + PATH;
  const answer = await connection.exchange({
    method: "GET",
    target,
    headers,
    body: [],
    patienceMs: PATIENCE_MS,
  });
  connection.close();
  if (answer.failure) throw new Error(`Cannot read ${base}: ${answer.failure.cause}`);
  const json = jsonIn(answer);
  if (Value.Check(CheckReportSchema, json)) return json;
  const error = String(Object(json).error);
  if (error.startsWith("The contract has no"))
    throw new Error(
      `${base} is the mock port or /check, where this request now counts as unmatched. Give the main port's URL`,
    );
  if (error.includes("X-Wirebin-Token"))
    throw new Error(`${base} wants its token: set WIREBIN_TOKEN, or add ?wirebin_token=… to the URL`);
  throw new Error(`${base} gave a ${answer.status} and no report. Is it a wirebin with --contract?`);
}

function write(file: string, text: string): void {
  const { mkdirSync, writeFileSync } = process.getBuiltinModule("node:fs");
  try {
    mkdirSync(process.getBuiltinModule("node:path").dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch (error) {
    throw new Error(`--junit: cannot write ${file}: ${causeOf(error)}`);
  }
}
