import type { Prober } from "./prober.ts";
import type { Verdict } from "./verdict.ts";

/** One question about a proxy: what to send, and how to judge what arrived. */
export interface Check {
  readonly id: string;
  /** What it sends, as the subject of "… get 400". */
  readonly subject: string;
  /** A finding breaks ordinary apps or is a risk, and so is listed first. */
  readonly isSerious?: true | "if refused";
  /** Why the server could not tell, if it could not. */
  blindSpot?(prober: Prober): string | undefined;
  /** It may also end by throwing `Refused` or `Inconclusive`, as the prober's methods do. */
  run(prober: Prober): Promise<Verdict>;
}

/** For a check that needs more than a native engine shows. */
export function needsWire(what: string): (prober: Prober) => string | undefined {
  return ({ replicas }) => (replicas.areExact ? undefined : onNativeEngine(`cannot see ${what}`));
}

export function onNativeEngine(predicate: string): string {
  return `The server's native engine ${predicate}; start it with --engine wire`;
}
