// What each pair of runtime and engine is expected to do. Tests go by this table and not by what a server says
// of itself, so that a build which loses an ability fails, even if it declares the loss.
import { PAIRS, type Target, targets } from "../targets.ts";
import { Server } from "./suite.ts";

export interface Expected {
  /** Such as `bun` or `node-wire`. */
  readonly pair: string;
  readonly blindSpots: readonly string[];
  /** Which of the faults it can act out. With any, it sends trailers too. */
  readonly faults: "all" | "all but reset" | "none";
  /** The fields of `/connection` that it cannot see in plain text. */
  readonly unseen: readonly string[];
  readonly hasZstd: boolean;
}

const words = (text: string): string[] => text.split(/\s+/).filter(Boolean);
const WITHOUT_CONNECTIONS = words("http_version id request proxy_protocol");

const BY_PAIR: Readonly<Record<string, Pick<Expected, "blindSpots" | "faults" | "unseen">>> = {
  bun: {
    blindSpots:
      words(`cleartext_http2 closes_after_trailers get_body joined_reply_headers large_head many_headers
      non_ascii_target normalized_target quoted_query slow_small_body streamed_length trace_body unknown_method`),
    faults: "none",
    unseen: WITHOUT_CONNECTIONS,
  },
  node: {
    blindSpots: words("cleartext_http2 non_ascii_target unknown_method"),
    faults: "all",
    unseen: ["proxy_protocol"],
  },
  deno: {
    blindSpots:
      words(`added_reply_headers closes_after_trailers dropped_fragment empty_repeated_header get_body
      many_headers quoted_query stalled_handshake stalled_head stalled_reader`),
    faults: "none",
    unseen: WITHOUT_CONNECTIONS,
  },
  "bun-wire": {
    blindSpots: words("http2_dropped_field http2_huge_head http2_shrunk_table"),
    faults: "all",
    unseen: [],
  },
  "node-wire": {
    blindSpots: words("http2_dropped_field http2_excess_body http2_huge_head"),
    faults: "all",
    unseen: [],
  },
  "deno-wire": {
    blindSpots: words("cleartext_http2 proxy_before_tls stalled_handshake stalled_reader"),
    faults: "all but reset",
    unseen: [],
  },
};

/** A target's runtime and engine, named as in `PAIRS`. A target that was given by hand is asked. */
async function pairOf(target: Target): Promise<string> {
  if (PAIRS.includes(target)) return target.name;
  const server = await new Server().start(target);
  try {
    const { runtime, engine } = (await server.send("/")).json;
    return engine === "wire" ? `${runtime}-wire` : runtime;
  } finally {
    await server.stop();
  }
}

const pairs = new Map<Target, string>();
for (const target of targets) pairs.set(target, await pairOf(target));

export function expectedOf(target: Target): Expected {
  const pair = pairs.get(targets.find(({ name }) => name === target.name) ?? target) ?? "";
  const known = BY_PAIR[pair];
  if (!known) throw new Error(`${target.name}: expected ${Object.keys(BY_PAIR).join(", ")}, got "${pair}"`);
  return { ...known, pair, hasZstd: !target.isNode20 };
}

/** The targets that a group of tests applies to. */
export function targetsWhere(applies: (expected: Expected) => boolean): Target[] {
  return targets.filter((target) => applies(expectedOf(target)));
}

/** The targets that are one of these pairs. */
export function targetsNamed(...names: string[]): Target[] {
  return targetsWhere(({ pair }) => names.includes(pair));
}
