import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { until } from "./support/program.ts";
import { sampled } from "./support/suite.ts";

// A reply on a later connection shows that the server has read the request on this one.
async function inFlight(server, request) {
  const connection = server.connect().write(request);
  await connection.opened();
  await server.send("/delay/50");
  return connection;
}

async function refusing(server) {
  await until(async () => !(await server.accepts()), "the port to close");
}

sampled.eachCommand("shutdown", ({ serve }) => {
  test.each(["SIGTERM", "SIGINT"])(
    "%s finishes what is in flight, closes what is idle, and exits 0",
    async (signal) => {
      const server = await serve(["--shutdown-timeout", "600"]);
      const idle = server.connect();
      await idle.write(server.head("GET", "/health")).answer();
      const waiting = await inFlight(server, server.head("GET", "/delay/1000"));
      const uploading = await inFlight(
        server,
        `${server.head("POST", "/echo", { "Content-Length": "4" })}ab`,
      );
      server.program.child.kill(signal);
      await refusing(server);
      expect((await uploading.write("cd").answer()).json.body_text).toBe("abcd");
      expect((await waiting.answer()).json).toEqual({ delayed_ms: 1000 });
      await idle.closed;
      expect(await server.program.exited).toBe(0);
      expect(server.program.stdout).toContain("/delay/1000 200");
    },
  );

  test("a connection that never sent a byte does not hold it up", async () => {
    const server = await serve(["--shutdown-timeout", "20"]);
    await inFlight(server, "");
    server.program.child.kill("SIGTERM");
    expect(await server.program.exited).toBe(0);
    expect(server.program.stderr).not.toContain("cutting off");
  });

  test("a large reply is sent to its end", async () => {
    const server = await serve();
    const slow = server.connect();
    slow.socket.pause();
    slow.write(server.head("GET", "/bytes/10000000"));
    await server.program.logLine("/bytes");
    server.program.child.kill("SIGTERM");
    await refusing(server);
    await sleep(200);
    slow.socket.resume();
    expect((await slow.answer()).bytes.length).toBe(10_000_000);
  });

  test.each([
    ["--shutdown-timeout", "200ms", 1],
    ["second signal", "600", 2],
  ])("%s ends it sooner", async (reason, timeout, signals) => {
    const server = await serve(["--max-delay", "10m", "--shutdown-timeout", timeout]);
    const waiting = await inFlight(server, server.head("GET", "/delay/600000"));
    for (let sent = 0; sent < signals; sent++) {
      server.program.child.kill("SIGTERM");
      await refusing(server);
      await sleep(100);
    }
    expect(await server.program.exited).toBe(0);
    expect(server.program.stderr).toContain(reason);
    expect((await waiting.answer()).status).toBe(0);
  });
});
