// What the checks send their requests with. It keeps chance out of the findings.
//
// A reply that passes is proof, but one failure proves nothing: a replica may be down, or the network poor. So a
// request counts as refused only if it fails several times while a plainer one passes. Each symptom that has
// ever turned out to be chance, such as a 502 that a second try did not get, is noise for the rest of the run,
// and can no longer make a finding.
import { setTimeout as sleep } from "node:timers/promises";
import type { ProbeReport } from "@wirebin/core";
import type { Connection } from "../http/connection.ts";
import { Replicas } from "./replicas.ts";
import type { Ask, Exchange, Sender } from "./sender.ts";
import { describeAnswer, Inconclusive, Refused } from "./verdict.ts";

const MAX_ATTEMPTS = 8;
/** How often a request must fail to count as refused. Chance seldom gives a 4xx, but often a 5xx or no reply. */
const FAILURES_NEEDED = { deliberate: 3, other: 5 };
/** A request that hangs is given ever more time: these multiples of the slowest plain one, or of `MIN_USUAL_MS`. */
const PATIENCE_FACTORS = [5, 10, 30];
const MIN_USUAL_MS = 100;
const BACK_OFF_MS = 50;
/** The gaps between requests that are tried against a rate limit: for 20, 10, 5 and 1 a second. */
const PACES_MS = [60, 120, 240, 1100];
/** The first failed control sets off a look for a rate limit, and then every so many more. */
const FAILED_CONTROLS_PER_LOOK = 4;
/** How much of a foreign reply's body is kept, to know the proxy by. */
const KEPT_PAGE_LENGTH = 500;

export type Reported = Exchange & { readonly report: ProbeReport };

/** A request, and how to tell that it got through. */
export interface Trial {
  readonly ask: Ask;
  passes(exchange: Exchange): boolean;
}

export const hasReport = (exchange: Exchange): exchange is Reported => exchange.report !== undefined;
const PLAIN: Trial = { ask: {}, passes: hasReport };

export class Prober {
  readonly sender: Sender;
  readonly replicas: Replicas = new Replicas();
  /** The first exchange: a plain GET. */
  readonly first: Reported;
  /** The starts of the replies that were not ours. */
  readonly foreignPages: Set<string> = new Set();
  /** The longest that a small request with a prompt reply has taken. */
  slowestMs = 0;
  /** What requests have got by chance, in words, by symptom. */
  readonly noise: Map<string, string> = new Map();
  private failedControls = 0;

  constructor(sender: Sender, first: Reported) {
    this.sender = sender;
    this.first = first;
    this.replicas.add(first.report);
  }

  /** Whether any request has failed by chance. */
  get isNoisy(): boolean {
    return this.noise.size > 0;
  }

  /** Sends once, and draws no conclusion. */
  async send(ask: Ask, connection?: Connection): Promise<Exchange> {
    const exchange = await this.sender.send(ask, connection);
    if (exchange.report) this.replicas.add(exchange.report);
    else if (exchange.status >= 400) this.foreignPages.add(exchange.body.slice(0, KEPT_PAGE_LENGTH));
    if (exchange.report && !ask.body && !ask.waitMs) this.slowestMs = Math.max(this.slowestMs, exchange.ms);
    return exchange;
  }

  /** Sends a request that ought to pass. If it does not, its symptom is noise. */
  async control({ ask, passes }: Trial = PLAIN): Promise<void> {
    const exchange = await this.send(ask);
    if (passes(exchange)) return;
    this.countAsNoise(exchange);
    if (++this.failedControls % FAILED_CONTROLS_PER_LOOK === 1) await this.keepBelowRateLimit();
  }

  /** A proxy's rate limit need not answer with 429. If most plain requests fail, and slower ones pass, we slow down. */
  private async keepBelowRateLimit(): Promise<void> {
    const { sender } = this;
    const before = sender.paceMs;
    const passCount = async (count: number): Promise<number> => {
      let passed = 0;
      for (let sent = 0; sent < count && passed < 2; sent++) passed += Number(hasReport(await this.send({})));
      return passed;
    };
    if ((await passCount(6)) >= 2) return;
    for (const paceMs of PACES_MS.filter((ms) => ms > before)) {
      sender.paceMs = paceMs;
      await this.send({});
      if ((await passCount(2)) === 2) return;
    }
    sender.paceMs = before;
  }

  /** How long to wait for a request that has hung so many times before. */
  patienceAfter(hangs: number): number {
    return (PATIENCE_FACTORS[hangs] ?? 0) * Math.max(this.slowestMs, MIN_USUAL_MS);
  }

  countAsNoise(exchange: Exchange): void {
    this.noise.set(symptomOf(exchange), describeAnswer(exchange));
  }

  isNoise(exchange: Exchange): boolean {
    return this.noise.has(symptomOf(exchange));
  }

  /** Sends until the server reports on the request. Throws `Refused` or `Inconclusive` if it never does. */
  async deliver(ask: Ask = {}): Promise<Reported> {
    return (await this.insist({ ask, passes: hasReport })) as Reported;
  }

  /** Sends until the request passes. Throws `Refused` or `Inconclusive` if it never does. */
  async insist({ ask, passes }: Trial, control: Trial = PLAIN): Promise<Exchange> {
    const failures: Exchange[] = [];
    const silences = (): Exchange[] => failures.filter(({ failure }) => failure?.kind === "silent");
    for (;;) {
      const exchange = await this.send({ ...ask, patienceMs: this.patienceAfter(silences().length) });
      if (passes(exchange)) {
        for (const failure of failures) this.countAsNoise(failure);
        return exchange;
      }
      failures.push(exchange);
      const telling = failures.filter((each) => !this.isNoise(each) && isTelling(each, ask));
      const deliberate = telling.filter(({ status }) => status >= 300 && status < 500);
      if (deliberate.length >= FAILURES_NEEDED.deliberate) throw new Refused(deliberate[0] as Exchange);
      if (telling.length >= FAILURES_NEEDED.other)
        throw new Refused(telling.find(({ status }) => status > 0) ?? exchange);
      const hangs = silences().length === PATIENCE_FACTORS.length;
      if (hangs && telling.includes(exchange)) throw new Refused(exchange);
      if (hangs || failures.length === MAX_ATTEMPTS) throw inconclusive(exchange, this.isNoise(exchange));
      // Not after the first: by turns with a control, the request might meet the same bad replica each time.
      if (failures.length >= 2) await this.control(control);
      if (!telling.includes(exchange)) await sleep(BACK_OFF_MS * failures.length);
    }
  }
}

/** Whether a failure says something of the request. It does not if it was never sent, or may just be slow by nature. */
function isTelling({ failure }: Exchange, { waitMs }: Ask): boolean {
  return failure?.kind !== "unreachable" && !(failure?.kind === "silent" && waitMs);
}

function symptomOf({ status, failure }: Exchange): string {
  return failure && status < 300 ? failure.kind : String(status);
}

function inconclusive(last: Exchange, isNoise: boolean): Inconclusive {
  const doubt = isNoise ? ", but at times so do requests that should pass" : "";
  return new Inconclusive(`Its requests get ${describeAnswer(last)}${doubt}`);
}
