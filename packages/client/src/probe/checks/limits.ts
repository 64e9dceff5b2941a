// How large a body, a header, a target and a reply's head may be. Each search stays below the server's own limit.

import { valuesNamed } from "../../http/reply-reader.ts";
import type { Check } from "../check.ts";
import { findLimit, type Range } from "../limit-search.ts";
import { hasReport, type Prober, type Trial } from "../prober.ts";
import { formatBytes } from "../units.ts";
import { describeAnswer, Inconclusive, ok, refused } from "../verdict.ts";

const KIB = 1024;
/** The probe's own limit, for a server that takes more. */
export const MAX_BODY_BYTES: number = 128 * KIB * KIB;
/** The kernel's buffers hide an upload's progress, so a large one gets this much longer for its reply. */
const UPLOAD_WAIT_MS = 20_000;
const PADDING = "X-Padding";
/** A reply's head without its padding: the status line, the length, the date and the connection's header. */
const BARE_REPLY_HEAD_BYTES = 112;
/** Left free in a head, for headers that vary and for what HTTP/2 counts beyond their bytes. */
const SPARE_HEAD_BYTES = 2 * KIB;
/** A search has fewer failures than this, so it cannot take out more replicas. */
const MAX_WATCHED_REPLICAS = 8;
const TRIES_PER_REPLICA = 12;

interface Search extends Range {
  /** Why there is no trying beyond the ceiling. */
  readonly whyCeiling: string;
  trialOf(size: number): Trial;
}

function limitCheck(id: string, subject: string, plan: (prober: Prober) => Search): Check {
  return {
    id,
    subject,
    async run(prober) {
      const search = plan(prober);
      const { size, refusal, isExact } = await findLimit(prober, search, search.trialOf);
      // A replica with a lower limit may have shown itself meanwhile.
      const { ceiling, whyCeiling } = plan(prober);
      if (refusal && size < ceiling)
        return refused(
          `${subject} over ${isExact ? "" : "about "}${formatBytes(size)} get ${describeAnswer(refusal)}`,
          { value: size, received: { status: refusal.status } },
        );
      const why = size < ceiling ? "larger ones would take too long on this network" : whyCeiling;
      return ok(`${subject} of at least ${formatBytes(size, Math.floor)} pass; ${why}`, { value: size });
    },
  };
}

/** How much may be added to the head of a plain request, before the server itself refuses it. */
function roomInHead({ first: { report }, replicas }: Prober): Pick<Search, "ceiling" | "whyCeiling"> {
  const used = report.target.length + Object.entries(report.headers).join("    ").length;
  return {
    ceiling: Math.floor((replicas.lowest("max_head_bytes") - used - SPARE_HEAD_BYTES) / KIB) * KIB,
    whyCeiling: replicas.areExact ? "wirebin takes no more" : "the server's --engine wire takes more",
  };
}

export const maxBody: Check = {
  ...limitCheck("max_body", "Request bodies", ({ replicas }) => {
    const own = replicas.lowest("max_body_bytes");
    return {
      floor: 0,
      start: 64 * KIB,
      ceiling: Math.min(own, MAX_BODY_BYTES),
      whyCeiling:
        own < MAX_BODY_BYTES ? "raise the server's --max-body to try more" : "the probe sends no more",
      trialOf: (size) => ({
        ask: { method: "POST", body: [{ filler: size }], waitMs: UPLOAD_WAIT_MS },
        passes: ({ report }) => report?.body_bytes === size,
      }),
    };
  }),
  isSerious: true,
};

/** The size is that of one line, with its name. */
export const maxHeader: Check = limitCheck("max_header", "Request headers", (prober) => ({
  ...roomInHead(prober),
  floor: `${PADDING}: a`.length,
  start: 4 * KIB,
  trialOf(size) {
    const value = "a".repeat(size - `${PADDING}: `.length);
    return {
      ask: { headers: [[PADDING, value]] },
      passes: ({ report }) => report?.headers[PADDING.toLowerCase()] === value,
    };
  },
}));

/** The size is that of the path and the query together. */
export const maxTarget: Check = limitCheck("max_target", "URLs", (prober) => {
  const { ceiling, whyCeiling } = roomInHead(prober);
  const { report, nonce } = prober.first;
  // A proxy may repeat the target in headers, such as X-Original-URI.
  const copies = Object.values(report.headers).filter((value) => value.includes(nonce)).length;
  const floor = prober.sender.targetOf({ tail: "?p=" }).length;
  return {
    floor,
    start: 4 * KIB,
    ceiling: Math.floor(ceiling / (1 + copies)),
    whyCeiling,
    trialOf: (size) => ({ ask: { tail: `?p=${"a".repeat(size - floor)}` }, passes: hasReport }),
  };
});

/** The size is that of the whole head, nearly all of which is one header. */
export const maxReplyHeader: Check = limitCheck("max_reply_header", "Replies with a head", (prober) => ({
  ...roomInHead(prober),
  beforeEach: () => expectAllReplicas(prober),
  floor: BARE_REPLY_HEAD_BYTES + 1,
  start: 4 * KIB,
  trialOf(size) {
    const amount = size - BARE_REPLY_HEAD_BYTES;
    return {
      ask: { action: "long-head", amount },
      passes: ({ headers }) => valuesNamed(headers, PADDING.toLowerCase())[0]?.length === amount,
    };
  },
}));

/** nginx shuns a replica whose reply it has refused. To search on would shun them all, and leave every client with 502. */
async function expectAllReplicas(prober: Prober): Promise<void> {
  const missing = new Set(prober.replicas.all.map(({ instance }) => instance));
  const { size } = missing;
  if (size === 1 || size > MAX_WATCHED_REPLICAS) return;
  for (let count = 0; missing.size > 0; count++) {
    if (count === TRIES_PER_REPLICA * size)
      throw new Inconclusive(
        "The proxy shuns a replica that has failed, so to measure this would take them all out",
      );
    missing.delete((await prober.send({})).report?.server.instance ?? "");
  }
}
