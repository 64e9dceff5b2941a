// The first request. Nothing else is sent until it has proved that a wirebin answers at the URL.

import { jsonIn } from "../http/connection.ts";
import { valuesNamed } from "../http/reply-reader.ts";
import type { Site } from "../site.ts";
import { hasReport, Prober } from "./prober.ts";
import type { Exchange, Sender } from "./sender.ts";
import { Inconclusive } from "./verdict.ts";

/** A connection that breaks says nothing of who is there, so that is tried again. */
const MAX_CUT_ATTEMPTS = 3;
/** Plain requests after the first, to meet the replicas and to learn what fails by chance. */
const SAMPLES = 6;
const MAX_QUOTED_LENGTH = 200;

/** Rejects with what answered, unless it was a wirebin. */
export async function greet(sender: Sender): Promise<Prober> {
  const cut: Exchange[] = [];
  let first = await sender.sendOnce({});
  while (
    first.status === 0 &&
    first.failure?.kind === "cut" &&
    !/HTTP\/1|cert/i.test(first.failure.cause) &&
    cut.push(first) < MAX_CUT_ATTEMPTS
  )
    first = await sender.sendOnce({});
  if (!hasReport(first)) throw new Error(whatAnswered(first, sender.site));
  const prober = new Prober(sender, first);
  for (const exchange of cut) prober.countAsNoise(exchange);
  try {
    for (let count = 0; count < SAMPLES; count++) await prober.control();
  } catch (error) {
    // Each check will give the reason.
    if (!(error instanceof Inconclusive)) throw error;
  }
  return prober;
}

function whatAnswered(exchange: Exchange, { base, connect }: Site): string {
  const hasCa = connect.ca !== undefined;
  const { status, headers, body, failure } = exchange;
  if (status === 0) {
    const cause = failure?.cause ?? "";
    const cure = hasCa
      ? "--cacert does not vouch for it here; --insecure skips the check"
      : "name its authority with --cacert, or pass --insecure";
    const advice = /cert|verify/i.test(cause) ? `; ${cure}` : "";
    return `Cannot reach ${base}: ${cause}${advice}`;
  }
  const json: { error?: unknown; hint?: unknown; peer_ip?: unknown } = Object(jsonIn(exchange));
  const error = typeof json.error === "string" ? json.error : "";
  if (status === 401 && error.includes("X-Wirebin-Token"))
    return `The wirebin at ${base} wants its token: set WIREBIN_TOKEN, or add ?wirebin_token=… to the URL`;
  if (status === 429 && error.includes("--rate-limit"))
    return `The wirebin at ${base} answered 429: ${quoted(error)}`;
  if (error.startsWith("No endpoint at") || "peer_ip" in json) {
    const path = error
      ? ` at ${quoted(error.replace("No endpoint at ", "").replace(/(?<=\/_wirebin\/probe)\/.*/s, ""))}`
      : "";
    return `A wirebin answers at ${base}, but has no probe${path}. Either the URL is not that of its root (see its --prefix), or it is too old`;
  }
  const [server] = valuesNamed(headers, "server");
  const [location] = valuesNamed(headers, "location");
  const title = error || /<title>([^<]*)/i.exec(body)?.[1]?.trim();
  const details = [
    server && ` from ${quoted(server)}`,
    title && `, ${quoted(title)}`,
    // A login's query may hold a secret.
    location && `, a redirect to ${quoted(location.replace(/[?#].*/s, ""))}, which is not followed`,
  ];
  return `No wirebin answers at ${base}: it gave a ${status}${details.filter(Boolean).join("")}`;
}

function quoted(text: string): string {
  return JSON.stringify(text.slice(0, MAX_QUOTED_LENGTH));
}
