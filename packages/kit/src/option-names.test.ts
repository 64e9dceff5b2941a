import { Type } from "@sinclair/typebox";
import { expect, test } from "vitest";
import { endpoint, extractor } from "./endpoint.ts";
import { testApp } from "./fixtures.ts";
import { gateway } from "./gateway.ts";
import { provide, token } from "./token.ts";

const handle = () => 1;
const at = (more, path = "/x") => endpoint({ path, handle, ...more });
const serving = (...endpoints) => ({ endpoints });
const providing = (spec) => ({ providers: [provide(token("a"), { create: handle, ...spec })] });
function noticesOf(module) {
  const notices = [];
  testApp([{ name: "m", ...module }], { onNotice: (notice) => notices.push(notice) });
  return notices;
}

test.each([
  ["guard", "guards"],
  ["Guards", "guards"],
  ["gaurd", "guards"],
  ["useGuards", "guards"],
  ["middlewares", "middleware"],
  ["midleWare", "middleware"],
  ["map_errors", "mapError"],
  ["methods", "method"],
  ["imput", "input"],
  ["need", "needs"],
  ["pipe", "pipes"],
  ["policies", "policy"],
])("an endpoint's %s is taken for %s", (key, meant) => {
  expect(() => noticesOf(serving(at({ [key]: [] })))).toThrow(
    `endpoint /x: ${key}: no such option; did you mean ${meant}?`,
  );
});

test.each([
  [serving(at({ guards: [], guard: handle })), "guard: no such option; did you mean guards?"],
  [serving({ path: "/x", handler: handle }), "did you mean handle?"],
  [serving({ paths: "/x", handle }), 'module "m": an endpoint: paths: no such option'],
  [serving({ url: "/x", handle }), 'module "m": an endpoint has no path'],
  [serving(at({ policy: { isopen: true } })), "endpoint /x: policy: isopen: no such option"],
  [serving(gateway({ path: "/x", onMessage: handle })), "did you mean message?"],
  [serving({ ...gateway({ path: "/x" }), guard: handle }), "did you mean guards?"],
  [serving(at({ guards: [extractor({ extract: handle, need: {} })] })), "an extractor: need: no such option"],
  [{ endpoint: [] }, 'module "m": endpoint: no such option'],
  [providing({ scopes: "request" }), 'provider "a": scopes: no such option'],
])("a near miss stops start-up: %#", (module, message) => {
  expect(() => noticesOf(module)).toThrow(message);
});

test.each([
  "description",
  "tags",
  "roles",
  "role",
  "beta",
  "data",
  "auth",
  "patch",
  "kind",
  "token",
  "name",
  "handler",
])("an endpoint's %s only gets a notice", (key) => {
  expect(noticesOf(serving(at({ [key]: "a" })))).toEqual([`endpoint /x: unknown option "${key}"`]);
});

const params = (name, schema = Type.String()) => ({ params: Type.Object({ [name]: schema }) });
const optional = (name) => params(name, Type.Optional(Type.String()));
const reading = (input) => ({ needs: { a: extractor({ input, extract: handle }) } });
test.each([
  [serving(at({ tags: [] }), at({ tags: [] }, "/y")), 'endpoint /x and 1 more: unknown option "tags"'],
  [{ path: "/m" }, 'module "m": unknown option "path"'],
  [providing({ step: 1 }), 'provider "a": unknown option "step"'],
  [serving(gateway({ path: "/x", handle })), 'endpoint /x: unknown option "handle"'],
  [serving(at({ policy: "admin" })), 'endpoint /x: policy: expected an object, got "admin"'],
  [
    serving(at({ meta: { isOpen: true } })),
    "endpoint /x: meta.isOpen has no effect on the server: set policy.isOpen",
  ],
  [
    serving(at({ meta: { cors: false } })),
    "endpoint /x: meta.cors has no effect on the server: set policy.cors",
  ],
  [
    serving(at({ input: params("idd") }, "/:id")),
    'endpoint /:id: input.params has "idd", but the path does not',
  ],
  [
    serving(at({ input: optional("idd") }, "/:id")),
    'endpoint /:id: input.params has "idd", but the path does not',
  ],
  [
    serving(at({ input: params("id") }, ["/x", "/:id"])),
    'endpoint /x: input.params has "id", but the path does not',
  ],
  [serving(at(reading(params("id")))), 'endpoint /x: input.params has "id", but the path does not'],
])("what is merely suspect gets one notice: %#", (module, notice) => {
  expect(noticesOf(module)).toEqual([notice]);
});

test("what can work gets none", () => {
  const endpoints = [
    at({ input: params("org"), meta: { secretPath: true, role: "a" } }),
    at({ input: optional("id") }, ["/y", "/y/:id"]),
    at({ input: params("*"), meta: { isOpen: true }, policy: { isOpen: false } }, "/z/*"),
    at(reading(optional("id")), "/w"),
    gateway({ path: "/live", open: handle }),
  ];
  expect(noticesOf({ prefix: "/:org", endpoints })).toEqual([]);
});
