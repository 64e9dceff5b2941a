// The server's end of `wirebin probe`: it says what arrived, and gives the replies that a check asks for.
import { Type } from "@sinclair/typebox";
import {
  json,
  PROBE_ACTIONS,
  PROBE_PATH,
  type ProbeAction,
  type ProbeReport,
  ProbeReportSchema,
  valuesOf,
} from "@wirebin/core";
import {
  about,
  clock,
  defineModule,
  endpoint,
  limits,
  type Module,
  provide,
  random,
  stopping,
  token,
} from "@wirebin/kit";
import { ACTIONS, type Call } from "./actions.ts";
import { describeArrival, describeServer } from "./report.ts";

/** Past this many requests to `break`, the oldest is forgotten. */
const MAX_COUNTED = 1000;
const PATH = `${PROBE_PATH}/:nonce/:action/:amount` as const;

const state = token<Pick<Call, "instance" | "arrivals">>("probe state");

const stateProvider = provide(state, {
  needs: { random },
  create({ random }) {
    const counts = new Map<string, number>();
    const count = (nonce: string): number => counts.get(nonce) ?? 0;
    const add = (nonce: string): number => {
      counts.set(nonce, count(nonce) + 1);
      if (counts.size > MAX_COUNTED) counts.delete(counts.keys().next().value as string);
      return count(nonce);
    };
    return { instance: random.uuid(), arrivals: { count, add } };
  },
});

/** `hostname` names the instance that answered. */
export function probeModule(hostname: () => string): Module {
  const probe = endpoint({
    method: "ANY",
    path: [PATH, `${PATH}/*`],
    summary: "The other end of the command wirebin probe",
    parameterDocs: { examples: { nonce: "n1", action: "report", amount: 0 } },
    input: {
      params: Type.Object({
        nonce: Type.String({ pattern: "^\\w{1,64}$", description: "Any word; the report repeats it" }),
        action: Type.Union(
          PROBE_ACTIONS.map((name) => Type.Literal(name)),
          { description: "The kind of reply" },
        ),
        amount: Type.Integer({
          minimum: 0,
          description: "Milliseconds or bytes, for the actions that take them",
        }),
        "*": Type.Optional(Type.String({ description: "Any path, to see how it arrives" })),
      }),
    },
    output: ProbeReportSchema,
    // Without CORS, the probe knows every header of a reply.
    policy: { cors: false },
    needs: { state, about, random, clock, limits, stopping },
    handle({ request, params }, { state, about, random, ...timing }) {
      const { nonce, action, amount, "*": tail = "" } = params;
      const server = {
        instance: state.instance,
        hostname: hostname(),
        ...describeServer(request, about, timing.limits),
      };
      const report: Call["report"] = async ({ status, headers: own, arrivals } = {}) => {
        const headers = {
          "content-type": "application/json",
          "cache-control": "no-store",
          "x-wirebin-method": request.method,
          ...own,
        };
        const body: ProbeReport = {
          name: "wirebin",
          nonce,
          serial: random.uuid(),
          server,
          ...(await describeArrival(request, timing.clock.now)),
          arrivals,
          reply_headers: Object.entries(headers).flatMap(([name, values]) =>
            valuesOf(values).map((value) => [name, value]),
          ),
        };
        return json(body, { status, headers });
      };
      return ACTIONS[action as ProbeAction]({
        ...state,
        request,
        nonce,
        amount,
        tail,
        maxHeadBytes: server.max_head_bytes,
        timing,
        report,
      });
    },
  });
  return defineModule({ name: "probe", providers: [stateProvider], endpoints: [probe] });
}
