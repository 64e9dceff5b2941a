// npm run corpus -- FILE_OR_FOLDER… [--command COMMAND] [--seed TEXT] [--requests N] [--sample N]
//   [--match REGEX] [--all]
import { parseArgs } from "node:util";
import { checkContract, type Settings } from "./check.ts";
import { Random } from "./make/random.ts";
import { exitBy, fromCaller, NODE_BUNDLE, wholeNumber } from "./options.ts";
import { contractIn, filesAt } from "./read/files.ts";
import type { Contract } from "./read/model.ts";
import { MIN_ACCEPTED_SHARE } from "./replies.ts";
import { describeFaults, Tally } from "./report.ts";

/** While one contract's server starts or answers, Ajv can work on another's. */
const CONTRACTS_AT_ONCE = 2;

/** The first `limit` contracts among the files, each read when it is asked for. */
function* contractsAmong(files: readonly string[], limit: number, tally: Tally): Generator<Contract> {
  let found = 0;
  for (const file of files) {
    if (found === limit) return;
    try {
      const contract = contractIn(file);
      tally.add("files", contract ? "contracts" : "skipped: no contract, or one without operations");
      if (!contract) continue;
      found++;
      yield contract;
    } catch (error) {
      console.log(`Skipped ${file}: ${(error as Error).message.split("\n")[0]}`);
      tally.add("files", "skipped: cannot be parsed");
    }
  }
  if (found === 0) throw new Error("Found no Swagger 2.0 or OpenAPI 3 contract with an operation");
}

await exitBy(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      command: { type: "string", default: NODE_BUNDLE },
      seed: { type: "string", default: "1" },
      requests: { type: "string", default: "200" },
      sample: { type: "string" },
      match: { type: "string", default: "" },
      all: { type: "boolean", default: false },
    },
  });
  if (positionals.length === 0) throw new Error("expected a contract's file, or a folder of them");
  const settings: Settings = {
    command: values.command,
    seed: values.seed,
    requests: wholeNumber("--requests", values.requests, 0),
    match: new RegExp(values.match),
  };
  const files = [...new Set(positionals.map(fromCaller).flatMap(filesAt))];
  const tally = new Tally();
  const contracts =
    values.sample === undefined
      ? contractsAmong(files, files.length, tally)
      : contractsAmong(
          new Random(values.seed).shuffled(files),
          wholeNumber("--sample", values.sample, 1),
          tally,
        );
  const work = async (): Promise<void> => {
    for (const contract of contracts) {
      const faults = await checkContract(contract, settings, tally).catch((error: Error) => {
        throw new Error(`${contract.file}: ${error.stack}`);
      });
      if (faults.length > 0) console.log(`${describeFaults(contract.file, faults, values.all)}\n`);
    }
  };
  await Promise.all(Array.from({ length: CONTRACTS_AT_ONCE }, work));
  if (tally.total("operations") + tally.total("fault") === 0) throw new Error("--match: no operation fits");
  console.log(`${tally.table()}\n\nFaults: ${tally.total("fault")}, with --seed ${values.seed}`);
  const [good, judged] = [tally.total("good reply"), tally.total("good reply") + tally.total("bad reply")];
  console.log(`Replies that Ajv accepts: ${good} of ${judged}; ${100 * MIN_ACCEPTED_SHARE}% are needed`);
  return tally.total("fault") === 0 && good >= MIN_ACCEPTED_SHARE * judged;
});
