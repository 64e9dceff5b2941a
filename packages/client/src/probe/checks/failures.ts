// What the client meets when the app breaks down. These run last, since a proxy may then shun that replica for a while.
import { setTimeout as sleep } from "node:timers/promises";
import { FAULT_TEXT } from "@wirebin/core";
import { type Check, onNativeEngine } from "../check.ts";
import type { Prober } from "../prober.ts";
import { changed, describeAnswer, Inconclusive, ok } from "../verdict.ts";

/** Whether a cut shows may hang on a race within the proxy, and one look could miss it. */
const CUT_TRIES = 3;
/** For each replica that is known, so many tries to reach a given one. */
const TRIES_PER_REPLICA = 6;
const MAX_POSTS = 12;
/** If another replica answered, only ours can tell whether that was a retry. nginx shuns it for 10 s by default. */
const MAX_SHUNNED_MS = 13_000;
const POLL_MS = 250;

function needsFaults({ replicas }: Prober): string | undefined {
  return replicas.canActOut("cut-chunk") ? undefined : onNativeEngine("cannot break a connection");
}

export const truncatedReply: Check = {
  id: "truncated_reply",
  subject: "Requests whose reply is cut off",
  isSerious: true,
  blindSpot: needsFaults,
  async run(prober) {
    const sent = "a chunked reply without its last chunk";
    let [noticed, hangs] = [0, 0];
    // With noise, a failure that is mere chance could pass for one that the proxy has passed on.
    for (let count = 0; count < (prober.isNoisy ? 2 * CUT_TRIES : CUT_TRIES); count++) {
      const { status, body, failure } = await prober.send({
        action: "cut",
        patienceMs: prober.patienceAfter(hangs),
      });
      if (status === 200 && !failure && FAULT_TEXT.startsWith(body))
        return changed("A reply that the app cut off reaches the client as if complete", {
          sent,
          received: "complete",
        });
      if (failure?.kind === "cut" || status >= 500) noticed++;
      else if (status === 200 && failure && ++hangs === CUT_TRIES)
        return changed("A reply that the app cut off leaves the client waiting", {
          sent,
          received: "hanging",
        });
    }
    if (noticed === 0) throw new Inconclusive("Its requests did not get as far as the app's reply");
    return ok("The client can tell when the app has cut off a reply", { sent });
  },
};

/** One replica resets a POST the first time that it sees it. Then that replica tells how often it saw it. */
export const postRetry: Check = {
  id: "post_retry",
  subject: "POST requests",
  isSerious: true,
  blindSpot: needsFaults,
  async run(prober) {
    const { instance } = (await prober.deliver()).report.server;
    const when = `after the app ${prober.replicas.canActOut("reset") ? "resets" : "closes"} the connection`;
    const evidence = (posts: number): object => ({ sent: { posts: 1 }, received: { posts } });
    const replicas = prober.replicas.all.length;
    for (let count = 0; count < Math.min(TRIES_PER_REPLICA * replicas, MAX_POSTS); count++) {
      // A proxy that takes its replicas in turn would else send each POST to the one after ours.
      for (let shift = 0; shift < count % replicas; shift++) await prober.control();
      const exchange = await prober.send({
        method: "POST",
        action: "break",
        tail: `/${instance}`,
        body: ["probe"],
      });
      const { report } = exchange;
      const arrivals =
        report?.server.instance === instance
          ? report.arrivals
          : await arrivalsAt(prober, instance, exchange.nonce, report ? MAX_SHUNNED_MS : 0);
      if (arrivals === 0) continue;
      if (arrivals !== undefined && (arrivals > 1 || report))
        return changed(`A POST is sent again ${when}`, evidence(2));
      if (report)
        throw new Inconclusive(
          "The replica that broke the connection gets no more requests, so it cannot be asked",
        );
      // No other replica got it, or that one would have answered.
      if (arrivals === 1 || !prober.isNoise(exchange))
        return ok(
          `A POST is not sent again ${when}: the client gets ${describeAnswer(exchange)}`,
          evidence(1),
        );
    }
    throw new Inconclusive("No POST reached the replica that was to break the connection");
  },
};

/** How often a replica has seen a request. Undefined if it cannot be reached within `waitMs`. */
async function arrivalsAt(
  prober: Prober,
  instance: string,
  nonce: string,
  waitMs: number,
): Promise<number | undefined> {
  const end = performance.now() + waitMs;
  for (
    let count = 1;
    count <= TRIES_PER_REPLICA * prober.replicas.all.length || performance.now() < end;
    count++
  ) {
    if (count > TRIES_PER_REPLICA * prober.replicas.all.length) await sleep(POLL_MS);
    const { report } = await prober.send({ action: "arrivals", tail: `/${nonce}` });
    if (report?.server.instance === instance) return report.arrivals;
  }
  return undefined;
}
