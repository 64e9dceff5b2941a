// Turns what a check asks for into a request below the user's URL, sends it once, and keeps within the bounds
// of a run.
import { setTimeout as sleep } from "node:timers/promises";
import { Value } from "@sinclair/typebox/value";
import { PROBE_PATH, type ProbeAction, type ProbeReport, ProbeReportSchema } from "@wirebin/core";
import { type Answer, Connection, jsonIn, type Piece, type RawRequest } from "../http/connection.ts";
import { type Field, valuesNamed } from "../http/reply-reader.ts";
import type { Site } from "../site.ts";
import { Inconclusive } from "./verdict.ts";

export const MAX_REQUESTS = 600;
export const MAX_SENT_BYTES: number = 2 * 1024 ** 3;
/** No request starts after this, unless it is one of `--slow`. */
export const MAX_RUN_MS: number = 5 * 60_000;
const PATIENCE_MS = 10_000;
/** The most that a run waits, in all, because of 429s. */
const MAX_THROTTLED_MS = 15_000;
const NONCE_LENGTH = 12;

/** What a check sends. By default it is a GET that asks for a report. */
export interface Ask {
  readonly method?: string;
  readonly action?: ProbeAction;
  readonly amount?: number;
  /** Follows the probe's own path: more segments, a query or both. */
  readonly tail?: string;
  /** Another of wirebin's routes, in place of the probe's. */
  readonly route?: string;
  /** They take the place of the user's headers of the same names. */
  readonly headers?: readonly Field[];
  /** It gets a `Content-Length`, unless the headers have a `Transfer-Encoding`. */
  readonly body?: readonly Piece[];
  /** How long a reply may take, if that is less than usual. */
  readonly patienceMs?: number;
  /** How much longer than that this one may take. */
  readonly waitMs?: number;
  /** It belongs to `--slow`, and so may start however long the run has taken. */
  readonly isSlow?: boolean;
  /** By default each request has a new nonce, and so a URL that no cache knows. */
  readonly nonce?: string;
  readonly afterUpgrade?: RawRequest["afterUpgrade"];
}

/** A request, and what came of it. */
export interface Exchange extends Answer {
  readonly request: RawRequest;
  readonly nonce: string;
  readonly local: Connection["local"];
  /** There if the reply is a wirebin's report on this very request. */
  readonly report: ProbeReport | undefined;
}

export function newNonce(): string {
  return crypto.randomUUID().replaceAll("-", "").slice(0, NONCE_LENGTH);
}

export class Sender {
  readonly site: Site;
  /** The least time from the start of one request to that of the next. */
  paceMs = 0;
  private lastStart = 0;
  private requests = 0;
  private sentBytes = 0;
  private throttledMs = 0;
  private readonly startedAt = performance.now();

  constructor(site: Site) {
    this.site = site;
  }

  open(protocols: readonly string[] = ["http/1.1"]): Connection {
    return new Connection(this.site.url, { ...this.site.connect, protocols });
  }

  targetOf({ route, action = "report", amount = 0, tail = "", nonce = newNonce() }: Ask): string {
    return this.site.prefix + (route ?? `${PROBE_PATH}/${nonce}/${action}/${amount}`) + tail;
  }

  /** Sends on a new connection, or on the one given. A 429 is waited out, and is never a result. */
  async send(ask: Ask, kept?: Connection): Promise<Exchange> {
    for (;;) {
      const exchange = await this.sendOnce(ask, kept?.isOpen ? kept : undefined);
      if (exchange.status !== 429) return exchange;
      const waitMs = 1000 * (Number(valuesNamed(exchange.headers, "retry-after")[0]) || 1);
      this.throttledMs += Math.max(waitMs, 1000);
      if (this.throttledMs > MAX_THROTTLED_MS) {
        const whose = exchange.body.includes("--rate-limit") ? "The server's --rate-limit" : "A rate limit";
        throw new Inconclusive(`${whose} answers with 429`);
      }
      await sleep(waitMs);
    }
  }

  async sendOnce(ask: Ask, kept?: Connection): Promise<Exchange> {
    const { method = "GET", body = [], waitMs = 0, nonce = newNonce(), afterUpgrade } = ask;
    const size = body.reduce((sum, piece) => sum + sizeOf(piece), 0);
    const request: RawRequest = {
      method,
      target: this.targetOf({ ...ask, nonce }),
      headers: this.headersOf(ask, size),
      body,
      patienceMs: Math.min(ask.patienceMs ?? PATIENCE_MS, PATIENCE_MS) + waitMs,
      afterUpgrade,
    };
    this.spend(size + request.target.length + request.headers.join("    ").length, ask.isSlow ?? false);
    const now = performance.now();
    this.lastStart = Math.max(now, this.lastStart + this.paceMs);
    if (this.lastStart > now) await sleep(this.lastStart - now);
    const connection = kept ?? this.open();
    const answer = await connection.exchange(request);
    if (!kept) connection.close();
    return { ...answer, request, nonce, local: connection.local, report: reportIn(answer, nonce) };
  }

  private headersOf({ headers = [], body }: Ask, size: number): Field[] {
    const has = (name: string): boolean => valuesNamed(headers, name.toLowerCase()).length > 0;
    const framing: Field[] = has("transfer-encoding") ? [] : [["Content-Length", String(size)]];
    return [
      ...this.site.headers.filter(([name]) => !has(name)),
      ...headers,
      ...(body ? [["Content-Type", "application/octet-stream"] as const, ...framing] : []),
    ];
  }

  private spend(bytes: number, isSlow: boolean): void {
    if (this.requests >= MAX_REQUESTS)
      throw new Inconclusive(`The run has sent its ${MAX_REQUESTS} requests`);
    if (this.sentBytes + bytes > MAX_SENT_BYTES)
      throw new Inconclusive(`The run may send only ${MAX_SENT_BYTES / 1024 ** 3} GiB`);
    if (!isSlow && performance.now() - this.startedAt > MAX_RUN_MS)
      throw new Inconclusive(`The run has used its ${MAX_RUN_MS / 60_000} minutes`);
    this.requests++;
    this.sentBytes += bytes;
  }
}

function sizeOf(piece: Piece): number {
  if (typeof piece === "string") return piece.length;
  return "filler" in piece ? piece.filler : 0;
}

function reportIn(answer: Answer, nonce: string): ProbeReport | undefined {
  const json = jsonIn(answer);
  return Value.Check(ProbeReportSchema, json) && json.nonce === nonce ? json : undefined;
}
