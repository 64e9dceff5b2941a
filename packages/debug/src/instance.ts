import { Type } from "@sinclair/typebox";
import { isoTime, json, noteCap } from "@wirebin/core";
import { clock, defineModule, endpoint, type Module, provide, token } from "@wirebin/kit";
import { connection } from "./connection.ts";

/** However long a caller asks for, an instance is ready again after this. */
const MAX_MS = 3_600_000;
const UNITS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

interface Readiness {
  status: number;
  until: number;
}

const readiness = token<Readiness>("readiness");

function describe(
  { status, until }: Readiness,
  now: number,
): { ready: boolean; status: number; until?: string } {
  return until > now ? { ready: status < 400, status, until: isoTime(until) } : { ready: true, status: 200 };
}

const show = endpoint({
  path: "/ready",
  summary: "A 200, or the status that PUT /ready has set",
  // Probes have no token, and must not be limited.
  policy: { isOpen: true, yieldsToUser: true },
  needs: { readiness, clock },
  handle(_context, { readiness, clock }) {
    const state = describe(readiness, clock.now());
    return json(state, { status: state.status, headers: { "cache-control": "no-store" } });
  },
});

const change = endpoint({
  method: "PUT",
  path: "/ready",
  summary: "Makes this instance's GET /ready give a status for a while",
  input: {
    query: Type.Object({
      status: Type.Integer({ minimum: 200, maximum: 599, default: 503, description: "The status to give" }),
      for: Type.String({
        pattern: "^\\d+(\\.\\d+)?(ms|s|m|h)?$",
        default: "30s",
        description: "Seconds, or a time such as 500ms or 5m; an hour at most",
        "x-wirebin-message": "expected seconds, or a time such as 500ms or 5m",
      }),
    }),
  },
  policy: { yieldsToUser: true },
  needs: { readiness, clock },
  handle({ query }, { readiness, clock }) {
    const asked = Math.round(
      Number.parseFloat(query.for) * (UNITS[query.for.replace(/^[\d.]+/, "")] ?? 1000),
    );
    const ms = Math.min(asked, MAX_MS);
    const now = clock.now();
    Object.assign(readiness, { status: query.status, until: now + ms });
    return noteCap(json(describe(readiness, now)), asked, ms);
  },
});

/** What an instance says of its connections and its readiness. */
export function instanceModule(hostname: () => string): Module {
  return defineModule({
    name: "instance",
    providers: [provide(readiness, { create: () => ({ status: 200, until: 0 }) })],
    endpoints: [connection(hostname), show, change],
  });
}
