import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { isSampled, sampled } from "./support/suite.ts";

const secrets = { headers: { Authorization: "Bearer s3cret", Cookie: "id=s3cret" }, body: "s3cret" };

sampled.eachCommand("the log", ({ serve }, target) => {
  test("has a line per request, without credentials or query values", async () => {
    const server = await serve();
    await server.send("/echo/a?token=s3cret", secrets);
    await server.send("/nope");
    expect(await server.program.logLine("/echo/a")).toMatch(
      /^\S+Z POST \/echo\/a 200 [\d.]+ms 127\.0\.0\.1$/,
    );
    expect(await server.program.logLine("/nope")).toContain(" 404 ");
    expect(server.program.stdout).not.toContain("s3cret");
  });

  test("escapes control characters", async () => {
    const server = await serve();
    await server.send("/ip", { headers: { "X-Forwarded-For": "a\x9b31m\tb \xe2\x80\xa8c" } });
    await server.send("/uuid", { headers: { "X-Forwarded-For": "a\xe2\x80\xa8c" } });
    expect(await server.program.logLine("/ip")).toContain('"a\\u009b31m\\tb');
    expect(await server.program.logLine("/uuid")).toContain('"a\\u2028c"');
  });

  if (isSampled(target))
    test("--log json", async () => {
      const server = await serve(["--log", "json"]);
      await server.send("/status/503?token=s3cret", secrets);
      expect(JSON.parse(await server.program.logLine("/status"))).toEqual({
        time: expect.any(String),
        method: "POST",
        path: "/status/503",
        status: 503,
        duration_ms: expect.any(Number),
        client: "127.0.0.1",
      });
    });

  test("--log-echo has the whole echo, on any route", async () => {
    const server = await serve(["--log", "json", "--log-echo"]);
    await server.send("/status/201?token=s3cret", secrets);
    const { echo } = JSON.parse(await server.program.logLine("/status"));
    expect(echo).toMatchObject({
      query: { token: "s3cret" },
      cookies: { id: "s3cret" },
      body_text: "s3cret",
    });
  });

  if (isSampled(target))
    test("--log off", async () => {
      const server = await serve(["--log", "off"]);
      await server.send("/echo");
      await server.stop();
      expect(server.program.stdout).toBe("");
    });

  test("a client that leaves a delay ends it, and is logged as 499", async () => {
    const server = await serve(["--max-delay", "10m"]);
    const connection = server.connect().write(server.head("GET", "/delay/600000"));
    await server.send("/health");
    await sleep(100);
    connection.close();
    expect(await server.program.logLine("/delay")).toContain(" 499 ");
  });

  test("a body that is cut short is never passed off as whole", async () => {
    const server = await serve();
    const sized = server
      .connect()
      .write(`${server.head("POST", "/echo/sized", { "Content-Length": "9" })}abc`);
    const chunked = server
      .connect()
      .write(`${server.head("POST", "/echo/chunked", { "Transfer-Encoding": "chunked" })}1\r\na\r\n`);
    await server.send("/health");
    await sleep(100);
    sized.close();
    chunked.close();
    expect(await server.program.logLine("/echo/sized")).toContain(" 499 ");
    expect(await server.program.logLine("/echo/chunked")).toContain(" 499 ");
  });
});
