import { basename } from "node:path";
import { Comparer } from "./compare.ts";
import { Random } from "./make/random.ts";
import { Oracle } from "./oracle/oracle.ts";
import { probesFor } from "./probes.ts";
import type { Contract } from "./read/model.ts";
import { ReplyJudge } from "./replies.ts";
import type { Fault, Tally } from "./report.ts";
import type { Request } from "./send/request.ts";
import { Routes } from "./send/routes.ts";
import { CheckServer } from "./send/server.ts";

export interface Settings {
  /** Starts the build under test. */
  readonly command: string;
  readonly seed: string;
  /** The most bodies to make up for each operation. */
  readonly requests: number;
  /** Picks operations by method and path, as in `POST /pets`. */
  readonly match: RegExp;
}

/** After so many requests without a reply, the rest of a contract is given up. */
const MAX_RESTARTS = 3;

/** Serves a contract, sends each operation's probes, and counts what the replies show. Gives the faults. */
export async function checkContract(contract: Contract, settings: Settings, tally: Tally): Promise<Fault[]> {
  const { command, seed, requests, match } = settings;
  const oracle = new Oracle(contract.documents);
  const routes = new Routes(contract.operations);
  const comparer = new Comparer(contract.documents, routes);
  const replies = new ReplyJudge(contract.documents);
  const faults: Fault[] = [];
  let restarts = 0;
  let server = await CheckServer.start(command, contract.file);
  try {
    for (const operation of contract.operations.filter(({ method, path }) =>
      match.test(`${method} ${path}`),
    )) {
      if (typeof server === "string") break;
      // An operation gets the same requests whatever else is in the run.
      const random = new Random(`${seed} ${basename(contract.file)} ${operation.method} ${operation.path}`);
      const probes = probesFor(operation, { oracle, routes, random, requests });
      tally.add("operations", typeof probes === "string" ? `not judged: ${probes}` : "tried");
      let passing: Request | undefined;
      for (const probe of typeof probes === "string" ? [] : probes) {
        const reply = await server.send(probe.request);
        const { kind, label } = comparer.compare(probe, reply);
        tally.add(kind, label);
        if (probe.body) tally.add("bodies", probe.body.origin);
        if (kind === "fault") faults.push({ label, probe, reply });
        if (reply.operation === operation.id) passing ??= probe.request;
        if (reply.status !== 0) continue;
        // The server has crashed or is stuck, and the operation's other probes would likely do the same.
        await server.stop();
        server =
          ++restarts > MAX_RESTARTS
            ? `given up after ${restarts} requests without a reply`
            : await CheckServer.start(command, contract.file);
        break;
      }
      if (!passing || typeof server === "string") {
        tally.add("left out", "no request passed, or its reply does not say so");
        continue;
      }
      const { kind, label, reason } = replies.judge(operation, await server.mock(passing));
      tally.add(kind, label.replace(/: .*/s, ""));
      const subject = `${operation.method} ${operation.path}`;
      if (kind === "fault") faults.push({ label: `${subject}: ${label}` });
      if (kind === "bad reply") console.log(`Bad reply in ${contract.file}, ${subject}: ${reason}`);
    }
  } finally {
    if (typeof server !== "string") await server.stop();
  }
  if (typeof server !== "string") return faults;
  tally.add("fault", "the contract is not served");
  return [...faults, { label: `the contract is not served: ${server}` }];
}
