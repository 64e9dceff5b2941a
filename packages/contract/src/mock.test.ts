// The mock port on each runtime and engine. What it makes of each kind of response is tested in packages/checks.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectedOf } from "./support/expected.ts";
import { scratch } from "./support/peers.ts";
import { eachServer, isSampled, launcher, sampled } from "./support/suite.ts";
import { serveTls } from "./support/tls.ts";

const FLAGS = ["--contract", "docs/examples/contract/shop.yaml", "--mock-port", "0"];
const json = (value, rest = {}) => ({ type: "application/json", body: JSON.stringify(value), ...rest });
const ORDER = { email: "a@example.com", items: [{ price: 9 }] };

eachServer("the mock port", FLAGS, (server, target) => {
  const order = async (headers = {}) => (await server.mock()).send("/orders", json(ORDER, { headers }));

  test("answers as the contract says, and serves nothing else", async () => {
    const mock = await server.mock();
    expect(await order()).toMatchObject({
      status: 201,
      headers: { "content-type": "application/json", "content-security-policy": "sandbox" },
      json: { status: "open", total: 9 },
    });
    expect((await order({ Prefer: "example=paid" })).json.status).toBe("paid");
    expect((await mock.send("/orders")).json).toEqual([
      { id: "00000000-0000-4000-8000-000000000001", status: "open", total: 1 },
    ]);
    const cancel = { method: "DELETE", headers: { "x-user-id": "1" } };
    expect(await mock.send("/orders/7c9e6679-7425-40de-944b-e07fc1f90ae7", cancel)).toMatchObject({
      status: 204,
      text: "",
    });
    for (const path of ["/", "/echo", "/health", "/check/orders"])
      expect((await mock.send(path)).json.error).toContain("The contract has no operation");
  });

  test("fails, logs and counts a request as /check does", async () => {
    await server.send("/constraints/report", { method: "DELETE" });
    const [mocked, checked] = [
      await (await server.mock()).send("/orders", json({})),
      await server.send("/check/orders", json({})),
    ];
    expect([mocked.status, mocked.json.issues]).toEqual([422, checked.json.issues]);
    await order();
    expect((await server.send("/constraints/report")).json).toMatchObject({ passed: 1, failed: 2 });
    expect(await server.program.logLine("POST /orders 422")).toContain("(createOrder: body email required)");
  });

  test("takes steering headers, and the replies that are set on the main port", async () => {
    expect(await order({ "x-wirebin-status": "429", "x-wirebin-header": "Retry-After: 1" })).toMatchObject({
      status: 429,
      headers: { "retry-after": "1" },
      json: { error: "string" },
    });
    const replies = [{ status: 503 }, { fault: "close" }, { body: '{"id":1}' }];
    expect(
      (await server.send("/_wirebin/mock/createOrder", json({ replies }, { method: "PUT" }))).status,
    ).toBe(200);
    expect((await order()).status).toBe(503);
    expect((await order()).status).toBe(expectedOf(target).faults === "none" ? 501 : 0);
    for (const _again of [1, 2])
      expect(await order()).toMatchObject({
        status: 201,
        headers: { "content-type": "application/json" },
        json: { id: 1 },
      });
    expect((await server.send("/_wirebin/mock/createOrder", { method: "DELETE" })).status).toBe(204);
    expect((await order()).json.total).toBe(9);
  });

  if (isSampled(target))
    test("wirebin report prints the causes, writes JUnit XML, and passes only if requests came and none failed", async () => {
      const { run } = launcher(target);
      const file = `${scratch()}/out/junit.xml`;
      await server.send("/constraints/report", { method: "DELETE" });
      expect(await run(["report", server.url])).toMatchObject({
        code: 1,
        stdout: expect.stringContaining("No request was sent"),
      });
      await order();
      expect(await run(["report", server.url])).toMatchObject({ code: 0, stderr: "" });
      await (await server.mock()).send("/orders", json({ items: [{ price: "9" }] }));
      expect(await run(["report", server.url, "--junit", file])).toEqual({
        code: 1,
        stderr: "",
        stdout: `✗ createOrder: 1 of 2 requests failed
    1 × body email is missing
    1 × body items[].price has the wrong type

operation    route         passed  failed
createOrder  POST /orders       1       1

Called 1 of 3 operations; not listOrders, cancelOrder
✗ 1 of 2 requests failed
`,
      });
      expect(readFileSync(file, "utf8")).toContain(
        '<testsuite name="contract" tests="3" failures="1" errors="0" skipped="2">',
      );
    });
});

sampled.eachCommand("the mock port's settings", ({ serve, run }) => {
  test("it has the main port's TLS, token and limits, but not its prefix", async () => {
    const server = await serveTls(serve, [
      ...FLAGS,
      "--token",
      "a-long-token",
      "--max-body",
      "20",
      "--prefix",
      "/p",
    ]);
    const mock = await server.mock();
    const headers = { "X-Wirebin-Token": "a-long-token" };
    expect(mock.url).toMatch(/^https:/);
    expect((await mock.send("/orders")).status).toBe(401);
    expect((await mock.send("/orders", { headers })).status).toBe(200);
    expect((await mock.send("/orders", json(ORDER, { headers }))).status).toBe(413);
  });

  test("it needs a contract", async () => {
    expect(await run(["--mock-port", "0"])).toMatchObject({
      code: 1,
      stderr: "wirebin: --mock-port: there is no --contract for it to serve\n",
    });
  });
});
