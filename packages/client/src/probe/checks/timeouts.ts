// How long the proxy waits. Each check waits as long as the server allows, and so runs only with `--slow`.
import { setTimeout as sleep } from "node:timers/promises";
import { PROBE_EVENTS } from "@wirebin/core";
import type { Check } from "../check.ts";
import { hasReport, type Prober, type Trial } from "../prober.ts";
import type { Exchange } from "../sender.ts";
import { toSeconds } from "../units.ts";
import { describeAnswer, Inconclusive, ok, refused } from "../verdict.ts";

/** The probe's own limit, for a server that would wait longer. */
export const MAX_WAIT_MS: number = 15 * 60_000;
/** A timeout cuts requests at the same age, and chance at the same moment. So they start this far apart. */
const STAGGER_MS = 1000;
const AGREEMENT_MS = 600;
/** A request that fails sooner than this was refused, and did not time out. */
const MIN_TIMEOUT_MS = 150;
const MIN_WAIT_MS = 300;
/** Into how many parts a range of waits is divided at a time. */
const RUNGS = 10;

interface Wait {
  readonly ms: number;
  /** The server's flag that allows no longer one. */
  readonly flag: string;
}

interface Plan {
  readonly id: string;
  readonly subject: string;
  /** What they may do, as in "Replies may … at least 30 s". */
  readonly may: string;
  /** The finding, given the time and what the client gets. */
  cut(time: string, answer: string): string;
  longestWait?(prober: Prober): Wait;
  trialOf(ms: number): Trial;
}

const maxDelay = ({ replicas }: Prober): Wait => ({
  ms: replicas.lowest("max_delay_ms"),
  flag: "--max-delay",
});
const isWhole = ({ body }: Exchange): boolean => body.endsWith(PROBE_EVENTS.last);

function timeoutCheck({ id, subject, may, cut, longestWait = maxDelay, trialOf }: Plan): Check {
  return {
    id,
    subject,
    async run(prober) {
      const wait = longestWait(prober);
      if (wait.ms < MIN_WAIT_MS) throw new Inconclusive(`The server's ${wait.flag} is too short to tell`);
      const { ms, failure } = await findTimeout(prober, Math.floor(Math.min(wait.ms, MAX_WAIT_MS)), trialOf);
      const value = toSeconds(ms);
      if (failure)
        return refused(cut(`${value} s`, describeAnswer(failure)), {
          value,
          received: { status: failure.status },
        });
      const why =
        wait.ms < MAX_WAIT_MS ? `raise the server's ${wait.flag} to try more` : "the probe waits no longer";
      return ok(`${subject} may ${may} at least ${value} s; ${why}`, { value });
    },
  };
}

/** How long a wait may be, and what a longer one gets. Without a `failure`, it may be at least that long. */
interface Timeout {
  readonly ms: number;
  readonly failure?: Exchange;
}

async function findTimeout(prober: Prober, longestMs: number, trialOf: Plan["trialOf"]): Promise<Timeout> {
  const attempt = async (ms: number, afterMs = 0): Promise<Exchange | undefined> => {
    const { ask, passes } = trialOf(ms);
    await sleep(afterMs);
    const exchange = await prober.send({ ...ask, waitMs: ms, isSlow: true });
    return passes(exchange) ? undefined : exchange;
  };
  const outcomes = await Promise.all(
    Array.from({ length: prober.isNoisy ? 3 : 2 }, (_each, index) => attempt(longestMs, index * STAGGER_MS)),
  );
  // A stall of either machine makes one failure late, so one more attempt decides between two that disagree.
  if (!outcomes.includes(undefined) && !agreeing(outcomes as Exchange[], prober))
    outcomes.push(await attempt(longestMs));
  if (outcomes.includes(undefined)) return { ms: longestMs };
  const failures = outcomes as Exchange[];
  const failure = agreeing(failures, prober);
  if (!failure)
    throw new Inconclusive(
      `Its requests failed after ${failures.map((each) => toSeconds(each.ms)).join(" and ")} s, which shows no timeout`,
    );
  if (failure.ms < longestMs) return { ms: failure.ms, failure };

  // Some proxies notice a timeout only when the next byte comes, so the time of the failure says nothing.
  const passedMs = await longestPassing(longestMs, attempt);
  return passedMs >= 0.95 * longestMs ? { ms: passedMs } : { ms: passedMs, failure };
}

/** The earlier of two failures that came at about the same age. */
function agreeing(failures: readonly Exchange[], prober: Prober): Exchange | undefined {
  // A replica that is down may take its time to fail too.
  const telling = failures
    .filter(
      (each) => each.ms > MIN_TIMEOUT_MS + prober.slowestMs && !(each.status >= 400 && prober.isNoise(each)),
    )
    .sort((a, b) => a.ms - b.ms);
  return telling.find((each, at) => (telling[at + 1]?.ms ?? Number.NaN) - each.ms < AGREEMENT_MS);
}

/** Tries shorter waits side by side, and then finer ones above the longest that passed. */
async function longestPassing(
  failingMs: number,
  attempt: (ms: number) => Promise<Exchange | undefined>,
): Promise<number> {
  let passedMs = 0;
  for (const stepMs of [failingMs / RUNGS, failingMs / RUNGS ** 2]) {
    const waits = Array.from({ length: RUNGS - 1 }, (_each, index) =>
      Math.round(passedMs + (index + 1) * stepMs),
    );
    const failures = await Promise.all(waits.map((ms) => attempt(ms)));
    passedMs = waits[failures.lastIndexOf(undefined)] ?? passedMs;
  }
  if (passedMs === 0) throw new Inconclusive("Its requests failed however short their wait");
  return passedMs;
}

/** A POST, since a proxy may try a GET again on each replica, and so wait several times as long. */
export const replyTimeout: Check = timeoutCheck({
  id: "reply_timeout",
  subject: "Replies",
  may: "take",
  cut: (time, answer) => `Requests get ${answer} if the app takes over ${time} to answer`,
  trialOf: (amount) => ({ ask: { method: "POST", body: [], action: "wait", amount }, passes: hasReport }),
});

export const idleTimeout: Check = timeoutCheck({
  id: "idle_timeout",
  subject: "Streamed replies",
  may: "be silent for",
  cut: (time) => `Streamed replies are cut after ${time} of silence`,
  trialOf: (amount) => ({ ask: { action: "events", amount }, passes: isWhole }),
});

export const totalTimeout: Check = timeoutCheck({
  id: "total_timeout",
  subject: "Streamed replies",
  may: "last",
  cut: (time) => `Streamed replies are cut after ${time}, even while they flow`,
  trialOf: (amount) => ({ ask: { action: "heartbeat", amount }, passes: isWhole }),
});

/** One pause meets both kinds of limit: that on silence, and that on the whole upload. */
export const uploadTimeout: Check = timeoutCheck({
  id: "upload_timeout",
  subject: "Uploads",
  may: "pause for",
  cut: (time, answer) => `Uploads that pause for ${time} get ${answer}`,
  longestWait(prober) {
    const ms = 0.9 * prober.replicas.lowest("read_timeout_ms");
    return ms < maxDelay(prober).ms ? { ms, flag: "--read-timeout" } : maxDelay(prober);
  },
  trialOf: (pauseMs) => ({ ask: { method: "POST", body: ["pro", { pauseMs }, "be"] }, passes: hasReport }),
});
