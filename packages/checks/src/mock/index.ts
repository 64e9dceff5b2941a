// The mock port: the contract's operations at their own paths, answered as the contract says they would be.
//
// `responses.ts` reads what an operation declares, `choose.ts` picks from that for a request, and `render.ts`
// writes the reply, with `sample/` for a value that has no example. `scripts.ts` holds what a test has asked for.
import { Type } from "@sinclair/typebox";
import {
  addCallerHeaders,
  editDistance,
  HttpError,
  isJsonType,
  isSteered,
  json,
  parseMediaType,
  RepliesSchema,
  type Reply,
  readSteering,
  reply,
  steer,
} from "@wirebin/core";
import { remembered } from "@wirebin/input";
import { clock, defineModule, type Endpoint, endpoint, limits, type Module, stopping } from "@wirebin/kit";
import type { Report } from "../reply/report.ts";
import { admit, matchExtractor, type Rejection } from "../request/admit.ts";
import type { Rules } from "../rules.ts";
import { Replies } from "./replies.ts";
import { Scripts, toSteering } from "./scripts.ts";

const STARTS_LIKE_JSON = /^\s*([{["]|(-?\d[\d.eE+-]*|true|false|null)\s*$)/;
const CONTROL_PATH = "/_wirebin/mock/*";

interface MockOptions {
  current(): Promise<Rules>;
  readonly report: Report;
  readonly rejection: Rejection;
  notify(message: string): void;
}

export function mockModules(options: MockOptions): { operations: Module; control: Module } {
  const scripts = new Scripts();
  return {
    operations: defineModule({ name: "mock", endpoints: [operationsEndpoint(options, scripts)] }),
    control: defineModule({ name: "mock", endpoints: controlEndpoints(options, scripts) }),
  };
}

function operationsEndpoint({ current, report, rejection, notify }: MockOptions, scripts: Scripts): Endpoint {
  const repliesByRules = new WeakMap<Rules, Replies>();
  return endpoint({
    method: "ANY",
    path: "/*",
    policy: { metricsRoute: "mock" },
    needs: { matched: matchExtractor(current, report), clock, limits, stopping },
    async handle({ request }, { matched, ...timing }) {
      const outcome = await admit(request, matched, { report, rejection, now: timing.clock.now });
      if ("refusal" in outcome) return outcome.refusal;
      const { operation, checked } = outcome;
      const replies = remembered(
        repliesByRules,
        matched.rules,
        () => new Replies(matched.rules, timing.limits.maxReplyBytes, notify),
      );
      const steering = isSteered(request) ? readSteering(request) : scripts.current(operation.id);
      const usual = replies.to(request, { operation, body: checked.body, status: steering?.status });
      // Only now, so that a request that is refused for its `Prefer` or `Accept` takes no turn.
      if (!isSteered(request)) scripts.advance(operation.id);
      const answer = steering
        ? await steer(withBody(usual, steering.body), { ...steering, body: undefined }, request, timing)
        : usual;
      answer.logNote ??= operation.id;
      return answer;
    },
  });
}

/** A caller's body under the contract's headers. An SDK parses a body by its type, so that has to be true of it. */
function withBody(usual: Reply, body: string | undefined): Reply {
  if (body === undefined) return usual;
  const { "content-type": declared, "x-wirebin-warning": _warning, ...headers } = usual.headers;
  return reply(body, {
    status: usual.status,
    headers: { ...headers, "content-type": typeOf(body, declared?.toString()) },
  });
}

function typeOf(body: string, declared: string | undefined): string {
  if (declared !== undefined && (!isJsonType(parseMediaType(declared).type) || STARTS_LIKE_JSON.test(body)))
    return declared;
  return /^\s*[{[]/.test(body) ? "application/json" : "text/plain; charset=utf-8";
}

function controlEndpoints({ current }: MockOptions, scripts: Scripts): Endpoint[] {
  const params = Type.Object({
    "*": Type.String({ description: "An operationId of the contract, or its METHOD /path" }),
  });
  const find = async (name: string): Promise<string> => {
    const { operations } = await current();
    const found =
      operations.find(({ id }) => id === name) ??
      operations.find(({ method, path }) => `${method} ${path}` === name);
    if (found) return found.id;
    const edits = (id: string): number =>
      editDistance(name.slice(0, 100).toLowerCase(), id.slice(0, 100).toLowerCase());
    const [nearest] = operations
      .map(({ id }) => ({ id, edits: edits(id) }))
      .sort((a, b) => a.edits - b.edits);
    throw new HttpError(
      404,
      `The contract has no operation ${JSON.stringify(name)}; the nearest is ${JSON.stringify(nearest?.id)}`,
    );
  };
  return [
    endpoint({
      method: "PUT",
      path: CONTROL_PATH,
      summary: "Sets the next replies of one operation on the mock port",
      input: { params, body: Type.Object({ replies: RepliesSchema }, { additionalProperties: false }) },
      needs: { limits },
      async handle({ params, body: { replies } }, { limits }) {
        const operation = await find(params["*"]);
        const script = replies.map(toSteering);
        // A header that is not allowed fails now, and not in the midst of a test.
        for (const { headers } of script) addCallerHeaders(reply(null), headers, limits);
        scripts.set(operation, script);
        return json({ operation, replies });
      },
    }),
    endpoint({
      method: "DELETE",
      path: CONTROL_PATH,
      summary: "Gives an operation the contract's replies again; without a name, all of them",
      input: { params },
      async handle({ params: { "*": name } }) {
        // The contract may have lost an operation that still has a script.
        if (name === "") scripts.clear();
        else if (!scripts.delete(name)) scripts.delete(await find(name));
        return reply(null, { status: 204 });
      },
    }),
  ];
}
