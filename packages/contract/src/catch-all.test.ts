// The first release echoed all of these requests under --catch-all.
import { expect, test } from "vitest";
import { expectedOf } from "./support/expected.ts";
import { scratch } from "./support/peers.ts";
import { eachCommand } from "./support/suite.ts";

eachCommand("newer routes under --catch-all", ({ serve }, target) => {
  const { pair, faults, hasZstd } = expectedOf(target);
  const unserved = [
    ...[
      "POST /ready",
      "PUT /ready?for=soon",
      "POST /zstd",
      "POST /fault/1",
      "POST /trailers?content-length=1",
    ],
    ...["POST /constraints/report", "POST /bins/a/har", "GET /bins/a/har", "POST /s/a/b"],
    ...(pair.endsWith("-wire") ? [] : ["POST /raw", "POST /raw/a"]),
    ...(faults === "all" ? [] : ["POST /fault/reset"]),
    ...(hasZstd ? [] : ["GET /zstd"]),
  ];

  test("leave to the echo what they cannot serve, behind the token", async () => {
    const contract = `${scratch({ "c.json": "{}" })}/c.json`;
    const server = await serve(["--catch-all", "--token", "t0ken", "--contract", contract, "--bin", "ops:k"]);
    const headers = { "X-Wirebin-Token": "t0ken" };
    for (const request of unserved) {
      const [method, path] = request.split(" ");
      const body = method === "GET" ? undefined : "hi";
      const { status, json } = await server.send(path, { method, headers, body });
      const shown = [status, json.method, json.path, json.body_text];
      expect(shown, request).toEqual([200, method, path.split("?")[0], body]);
      expect((await server.send(path, { method, body })).status, request).toBe(401);
    }
    expect((await server.send("/ready")).json).toEqual({ ready: true, status: 200 });
    expect((await server.send("/health", { method: "PUT", headers })).status).toBe(405);
    expect((await server.send("/delay/x", { headers })).status).toBe(400);
    const withKey = { ...headers, "X-Wirebin-Key": "k" };
    expect((await server.send("/bins/gone/har", { headers: withKey })).status).toBe(404);
    const { sender_url } = (await server.send("/bins/ops", { headers: withKey })).json;
    expect((await server.send(new URL(sender_url).pathname)).status).toBe(200);
  });
});
