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
  readonly isUpload?: boolean;
  longestWait?(prober: Prober): Wait;
  trialOf(ms: number): Trial;
}

const maxDelay = ({ replicas }: Prober): Wait => ({
  ms: replicas.lowest("max_delay_ms"),
  flag: "--max-delay",
});
const isCut = ({ failure }: Exchange): boolean => failure === undefined || failure.kind === "cut";
const isWhole = ({ body }: Exchange): boolean => body.endsWith(PROBE_EVENTS.last);

function timeoutCheck({ id, subject, may, cut, longestWait = maxDelay, isUpload, trialOf }: Plan): Check {
  return {
    id,
    subject,
    async run(prober) {
      const wait = longestWait(prober);
      const ms = Math.floor(Math.min(wait.ms, MAX_WAIT_MS));
      const { ask, passes } = trialOf(ms);
      const exchanges = await Promise.all(
        Array.from({ length: prober.isNoisy ? 3 : 2 }, (_each, index) =>
          sleep(index * STAGGER_MS).then(() => prober.send({ ...ask, waitMs: ms, isSlow: true })),
        ),
      );
      const failures = exchanges.filter(isCut).sort((a, b) => a.ms - b.ms);
      // A timeout that equals our wait may win the race. But an upload may have been cut long before it goes on.
      const isCutAtEnd = !isUpload && failures.some((each) => each.ms >= ms && each.ms < ms + AGREEMENT_MS);
      if (exchanges.some(passes) || isCutAtEnd) {
        const why =
          wait.ms < MAX_WAIT_MS ? `raise the server's ${wait.flag} to try more` : "the probe waits no longer";
        return ok(`${subject} may ${may} at least ${toSeconds(ms)} s; ${why}`, { value: toSeconds(ms) });
      }
      const first = failures.find(
        (each, at) =>
          each.ms > MIN_TIMEOUT_MS + prober.slowestMs &&
          each.ms < ms &&
          (failures[at + 1]?.ms ?? Number.NaN) - each.ms < AGREEMENT_MS,
      );
      if (!first)
        throw new Inconclusive(
          `Its requests failed after ${exchanges.map((each) => toSeconds(each.ms)).join(" and ")} s, which shows no timeout`,
        );
      const value = toSeconds(first.ms);
      return refused(cut(`${value} s`, describeAnswer(first)), { value, received: { status: first.status } });
    },
  };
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
  isUpload: true,
  longestWait(prober) {
    const ms = 0.9 * prober.replicas.lowest("read_timeout_ms");
    return ms < maxDelay(prober).ms ? { ms, flag: "--read-timeout" } : maxDelay(prober);
  },
  trialOf: (pauseMs) => ({ ask: { method: "POST", body: ["pro", { pauseMs }, "be"] }, passes: hasReport }),
});
