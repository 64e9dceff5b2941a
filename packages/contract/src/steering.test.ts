import { expect, test } from "vitest";
import { eachServer } from "./support/suite.ts";

eachServer("steering the echo", [], (server) => {
  test("by header", async () => {
    const added = ["Retry-After: 3", "Expires: Wed, 21 Oct 2026 07:28:00 GMT", "X-Name: \xc3\xa9"];
    const started = performance.now();
    const answer = await server.send("/echo", {
      headers: { "X-Wirebin-Status": "429", "X-Wirebin-Delay": "100", "X-Wirebin-Header": added },
    });
    expect(answer).toMatchObject({
      status: 429,
      headers: { "retry-after": "3", expires: "Wed, 21 Oct 2026 07:28:00 GMT", "x-name": "\xc3\xa9" },
      json: { headers: { "x-wirebin-status": "429" } },
    });
    expect(performance.now() - started).toBeGreaterThanOrEqual(100);
  });

  test("by parameter", async () => {
    const answer = await server.send(
      "/echo/a?wirebin_status=201&wirebin_body=%3Cok/%3E&wirebin_header=Content-Type:text/xml&wirebin_header=A:1",
    );
    expect(answer).toMatchObject({
      status: 201,
      text: "<ok/>",
      headers: { "content-type": "text/xml", a: "1" },
    });
    expect(await server.send("/echo?wirebin_status=204")).toMatchObject({ status: 204, text: "" });
  });

  test.each([
    "status=99",
    "delay=soon",
    "header=nocolon",
    "header=A:1%0D%0AB:2",
    "header=Transfer-Encoding:chunked",
  ])("wirebin_%s is a 400", async (query) => {
    expect((await server.send(`/echo?wirebin_${query}`)).status).toBe(400);
  });

  test("a preflight is not steered", async () => {
    const headers = { Origin: "https://o.example", "Access-Control-Request-Method": "PUT" };
    expect((await server.send("/echo?wirebin_status=500", { method: "OPTIONS", headers })).status).toBe(200);
  });

  test("/flaky fails so many times per key, then succeeds", async () => {
    const key = crypto.randomUUID();
    const seen = [];
    for (const each of [key, key, `${key}-other`, key, key]) {
      const { status, headers } = await server.send(`/flaky/${each}?fail=2&status=429&retry_after=1`, {
        method: "POST",
      });
      seen.push(`${status} ${headers["retry-after"]}`);
    }
    expect(seen).toEqual(["429 1", "429 1", "429 1", "200 undefined", "200 undefined"]);
  });
});

eachServer("steering the catch-all", ["--catch-all"], (server) => {
  test("works alike", async () => {
    expect((await server.send("/hook", { headers: { "x-wirebin-status": "502" } })).status).toBe(502);
  });
});
