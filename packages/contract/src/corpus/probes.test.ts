import { expect, test } from "vitest";
import { Random } from "./make/random.ts";
import { Oracle } from "./oracle/oracle.ts";
import { probesFor } from "./probes.ts";
import { readContract } from "./read/contract.ts";
import { Routes } from "./send/routes.ts";
import { contractWith } from "./testing.ts";

/** The requests for a contract's first operation, with its examples only. */
function requests({ documents, operations }) {
  const planning = {
    oracle: new Oracle(documents),
    routes: new Routes(operations),
    random: new Random("1"),
    requests: 0,
  };
  return probesFor(operations[0], planning).map(({ request }) => request);
}

test("sends each valid example of a parameter, beside the required ones", () => {
  const parameters = [
    { name: "id", in: "path", schema: { const: 7 } },
    { name: "X-Mode", in: "header", required: true, example: "fast" },
    {
      name: "n",
      in: "query",
      schema: { maximum: 5 },
      examples: { a: { value: 1 }, b: { value: 9 }, c: { value: 2 } },
    },
  ];
  expect(requests(contractWith({ "/a/{id}?beta=true#x": { get: { parameters } } }))).toEqual([
    { method: "GET", target: "/a/7?beta=true&n=1", headers: { "x-mode": "fast" } },
    { method: "GET", target: "/a/7?beta=true&n=2", headers: { "x-mode": "fast" } },
  ]);
});

test("avoids a path that is another operation's", () => {
  const parameters = [{ name: "id", in: "path", example: "me", schema: { enum: ["me", "you"] } }];
  const contract = contractWith({ "/users/{id}": { get: { parameters } }, "/users/me": { get: {} } });
  expect(requests(contract).map(({ target }) => target)).toEqual(["/users/you"]);
});

test("reads Swagger 2.0's lists, bodies and credentials", () => {
  const parameters = [
    { name: "ids", in: "query", required: true, type: "array", "x-example": [1, 2] },
    { name: "pet", in: "body", schema: { $ref: "#/definitions/Pet" } },
  ];
  const contract = readContract("/contract.json", {
    swagger: "2.0",
    paths: { "/a": { post: { parameters, security: [{ key: [], basic: [] }] } } },
    definitions: { Pet: { example: { name: "Rex" } } },
    securityDefinitions: { key: { type: "apiKey", in: "query", name: "k" }, basic: { type: "basic" } },
  });
  expect(requests(contract).at(-1)).toEqual({
    method: "POST",
    target: "/a?ids=1,2&k=key",
    headers: { authorization: `Basic ${btoa("user:password")}` },
    body: { type: "application/json", text: '{"name":"Rex"}' },
  });
});

test("sends a form only if Ajv accepts the fields that can be written", () => {
  const examples = {
    whole: { value: { a: "x y", b: [1, 2], c: null } },
    lacking: { value: { a: null, b: 1 } },
  };
  const content = { "application/x-www-form-urlencoded": { schema: { required: ["a"] }, examples } };
  const sent = requests(contractWith({ "/a": { post: { requestBody: { content } } } }));
  expect(sent.map(({ body }) => body?.text)).toEqual([undefined, "a=x%20y&b=1&b=2"]);
});
