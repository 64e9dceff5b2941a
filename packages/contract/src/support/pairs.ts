import { PAIRS, type Target, targets } from "../targets.ts";
import { Server } from "./suite.ts";

/** Each target's runtime and engine, named as in `PAIRS`. A target that was given by hand is asked. */
export async function pairsOfTargets(): Promise<Map<Target, string>> {
  const pairs = new Map<Target, string>();
  for (const target of targets)
    pairs.set(target, PAIRS.includes(target) ? target.name : await askPair(target));
  return pairs;
}

async function askPair(target: Target): Promise<string> {
  const server = await new Server().start(target);
  try {
    const { runtime, engine } = (await server.send("/")).json;
    return engine === "wire" ? `${runtime}-wire` : runtime;
  } finally {
    await server.stop();
  }
}
