import { Type } from "@sinclair/typebox";
import { byteSource, faultReply, faultSchema, fraction, json, requireFault, Seed } from "@wirebin/core";
import {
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
import { html } from "./replies.ts";

const MAX_KEYS = 10_000;
const KEY_LIFETIME_MS = 10 * 60_000;

/** Counts a call with a key, from 1. */
const countCall = token<(key: string) => number>("flaky calls");

const counter = provide(countCall, {
  needs: { clock },
  create({ clock }) {
    // In the order of last use, so that the first is the one to forget.
    const calls = new Map<string, { count: number; usedAt: number }>();
    return (key) => {
      const known = calls.get(key);
      const count = known && clock.now() - known.usedAt < KEY_LIFETIME_MS ? known.count + 1 : 1;
      calls.delete(key);
      calls.set(key, { count, usedAt: clock.now() });
      if (calls.size > MAX_KEYS) calls.delete(calls.keys().next().value as string);
      return count;
    };
  },
});

const flaky = endpoint({
  method: "ANY",
  path: "/flaky/:key",
  summary: "Fails the first calls with that key, then succeeds",
  parameterDocs: {
    path: { key: "Any name; calls are counted for each" },
    query: {
      fail: "How many calls fail",
      status: "The status of a failure, 400 to 599",
      retry_after: "Seconds, for a failure's Retry-After",
    },
    examples: { key: "job-1" },
  },
  input: {
    params: Type.Object({ key: Type.String({ maxLength: 200 }) }),
    query: Type.Object({
      fail: Type.Integer({ minimum: 0, default: 2 }),
      status: Type.Integer({ minimum: 400, maximum: 599, default: 503 }),
      retry_after: Type.Optional(Type.Integer({ minimum: 0, maximum: 86_400 })),
      fault: Type.Optional(faultSchema("Fails with this fault in place of a status")),
    }),
  },
  output: Type.Object({ key: Type.String(), attempt: Type.Integer() }),
  needs: { countCall, clock, limits, stopping },
  handle(
    { request, params: { key }, query: { fail, status, retry_after, fault } },
    { countCall, ...timing },
  ) {
    if (fault) requireFault(request, fault);
    const attempt = countCall(key);
    if (attempt > fail) return json({ key, attempt });
    if (fault) return faultReply(request, fault, timing);
    const reply = json({ error: `Failing on purpose: call ${attempt} of ${fail}`, key, attempt }, { status });
    if (retry_after !== undefined) reply.headers["retry-after"] = String(retry_after);
    return reply;
  },
});

const unstable = endpoint({
  path: "/unstable",
  summary: "A 500 by chance",
  parameterDocs: {
    query: { failure_rate: "The chance of a 500, from 0 to 1", seed: "Makes the result the same each time" },
  },
  input: {
    query: Type.Object({ failure_rate: Type.Number({ minimum: 0, maximum: 1, default: 0.5 }), seed: Seed }),
  },
  needs: { random },
  handle: ({ query }, { random }) =>
    html("", fraction(byteSource(query.seed, random)) < query.failure_rate ? 500 : 200),
});

export const failuresModule: Module = defineModule({
  name: "failures",
  providers: [counter],
  endpoints: [flaky, unstable],
});
