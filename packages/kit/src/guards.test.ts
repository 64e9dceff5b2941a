import { Type } from "@sinclair/typebox";
import { HttpError } from "@wirebin/core";
import { expect, test, vi } from "vitest";
import { endpoint, extractor } from "./endpoint.ts";
import { testApp } from "./fixtures.ts";
import { gateway } from "./gateway.ts";
import { json } from "./json-reply.ts";
import { provide, token } from "./token.ts";

class Expired extends Error {}
const mapError = (error) => (error instanceof Expired ? new HttpError(440, "Expired") : undefined);
const refusal = () => new HttpError(401, "Who?");

test.each([
  ["an HttpError", refusal, 401],
  ["an error that mapError knows", () => new Expired(), 440],
  ["another error", () => new TypeError("no"), 500],
  ["a reply", () => json("cached", { status: 203 }), 203],
  ["a Response", () => new Response(null, { status: 302 }), 302],
  ["nothing", () => {}, 403],
  ["a guard, as a factory does", () => () => true, 500],
  ["an extractor, as a factory does", () => extractor({ extract: () => true }), 500],
])(
  "a guard that returns %s ends the request, in each form and at each level",
  async (_name, make, status) => {
    const [handle, later] = [vi.fn(), vi.fn()];
    const slowly = async () => make();
    for (const guard of [make, slowly, extractor({ extract: make }), extractor({ extract: slowly })]) {
      const steps = { guards: [guard, later] };
      const spec = (more) => endpoint({ path: "/x", output: Type.Null(), handle, ...more });
      const options = { mapError, checkOutput: true };
      for (const app of [
        testApp([{ name: "m", endpoints: [spec()] }], { ...options, ...steps }),
        testApp([{ name: "m", endpoints: [spec()], ...steps }], options),
        testApp([{ name: "m", endpoints: [spec(steps)] }], options),
        testApp([{ name: "m", endpoints: [gateway({ path: "/x", ...steps })] }], options),
      ])
        expect((await app.request("/x")).status).toBe(status);
    }
    expect([handle.mock.calls, later.mock.calls]).toEqual([[], []]);
  },
);

test.each([[{ name: "ann", message: "hi", status: 200 }], ["ann"], [7], [[]], [new Uint8Array(1)]])(
  "a guard that returns %j lets the request pass",
  async (value) => {
    const endpoints = [endpoint({ path: "/x", guards: [() => value], handle: () => "in" })];
    expect((await testApp([{ name: "m", endpoints }]).request("/x")).text).toBe("in");
  },
);

const user = extractor({ extract: async () => refusal() });
const session = token("session");
test.each([
  ["an extractor", { needs: { user } }],
  [
    "a guard's extractor",
    { guards: [extractor({ needs: { user }, extract: (_context, deps) => !!deps.user })] },
  ],
  ["a per-request provider", { needs: { session } }],
  ["a pipe", { pipes: [refusal], input: { query: Type.Object({}) } }],
  ["middleware", { middleware: [refusal] }],
])("an HttpError that %s returns is the answer", async (_name, more) => {
  const providers = [provide(session, { scope: "request", create: refusal })];
  const endpoints = [endpoint({ path: "/x", handle: () => "in", ...more })];
  expect((await testApp([{ name: "m", providers, endpoints }]).request("/x")).json).toEqual({
    error: "Who?",
  });
});
