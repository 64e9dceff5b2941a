import { expect, onTestFinished, test } from "vitest";
import { Bin } from "./support/bin.ts";
import { targetsWhere } from "./support/expected.ts";
import { until } from "./support/program.ts";
import { eachCommand, eachServer } from "./support/suite.ts";

const TEXT = "This reply is faulty on purpose.\n";
const head = (framing) =>
  `HTTP/1.1 200 OK\r\ncontent-type: text/plain\r\n${framing}\r\nconnection: close\r\n\r\n`;
const CUT = `${head("transfer-encoding: chunked")}21\r\n${TEXT}\r\n`;
const BYTES = {
  close: "",
  hang: "",
  truncate: head("content-length: 66") + TEXT,
  "cut-chunk": CUT,
  "bad-chunk": `${CUT}xyz\r\n${TEXT}\r\n0\r\n\r\n`,
  "bad-gzip": `${head("content-encoding: gzip\r\ncontent-length: 22")}\x1f\x8b\x08\0\0\0\0\0\0\x03\xff\xff\xff\xff${"\0".repeat(8)}`,
  "slow-head": head("content-length: 33") + TEXT,
  garbage: "\x00\xff\xfe\x01 not HTTP \x02\xfd\r\n\r\n",
};

/** Sends a request, and gives all that arrives until the server closes the connection. */
async function untilClosed(server, request) {
  const connection = server.connect().write(request);
  await connection.closed;
  return connection.unread.toString("latin1");
}

const withFaults = targetsWhere(({ faults }) => faults !== "none");
const FLAGS = ["--max-delay", "100ms", "--log", "text"];

eachServer("faults on purpose", FLAGS, (server, target) => {
  const get = (path, headers) => untilClosed(server, server.head("GET", path, headers));

  if (!withFaults.includes(target))
    test("an engine without faults or trailers names the flag", async () => {
      const bin = await Bin.create(server, { reply: { fault: "close" } });
      const paths = ["/fault/close", "/echo?wirebin_fault=hang", "/flaky/a?fault=reset", "/trailers?a=1"];
      for (const path of [...paths, `/b/${bin.id}`]) {
        const { status, json } = await server.send(path);
        expect([status, json.error]).toEqual([501, expect.stringContaining("--engine wire")]);
      }
      expect(await bin.ids()).toEqual([1]);
    });

  test("an unknown kind gets a 400", async () => {
    for (const path of ["/fault/x", "/echo?wirebin_fault=x", "/flaky/a?fault=x"])
      expect((await server.send(path)).status).toBe(400);
    expect((await (await Bin.create(server)).change({ fault: "x" })).status).toBe(400);
  });

  if (!withFaults.includes(target)) return;

  test.for(Object.keys(BYTES))("%s sends fixed bytes, closes, and is logged", async (kind) => {
    const steered = { "X-Wirebin-Fault": kind, "X-Wirebin-Body": "mine", "X-Wirebin-Header": "A: mine" };
    const upload = server.head("PUT", `/fault/${kind}`, { "Content-Length": "300000" }) + "a".repeat(300_000);
    const received = await Promise.all([
      get(`/fault/${kind}`),
      untilClosed(server, upload),
      get("/echo", steered),
      get(`/echo?wirebin_fault=${kind}`),
    ]);
    expect(received).toEqual(Array(4).fill(BYTES[kind]));
    await until(() => server.program.stdout.includes(`(fault: ${kind})`), "the log line");
  });

  test("a fault waits for the reply before it, and nothing follows it", async () => {
    const requests = ["/delay/50", "/fault/truncate", "/uuid"].map((path) => server.head("GET", path));
    const received = await untilClosed(server, requests.join(""));
    expect(received.match(/HTTP\/1\.1 200/g)).toHaveLength(2);
    expect(received.endsWith(BYTES.truncate)).toBe(true);
    expect(await untilClosed(server, server.head("HEAD", "/fault/truncate"))).toBe(
      head("content-length: 66"),
    );
  });

  test("stale closes at the next request, which is not handled", async () => {
    const bin = await Bin.create(server);
    const connection = server.connect();
    onTestFinished(() => connection.close());
    const first = await connection.write(server.head("GET", "/fault/stale")).answer();
    expect([first.status, first.headers.connection]).toEqual([200, "keep-alive"]);
    expect([await bin.ids(), connection.socket.readableEnded]).toEqual([[], false]);
    expect((await connection.write(server.head("GET", `/b/${bin.id}`)).answer()).status).toBe(0);
    expect(await bin.ids()).toEqual([]);
  });

  test("/flaky recovers, and a bin captures and keeps its fault until it is removed", async () => {
    const path = "/flaky/b?fault=garbage&fail=2";
    expect([await get(path), await get(path)]).toEqual([BYTES.garbage, BYTES.garbage]);
    expect((await server.send(path)).json).toEqual({ key: "b", attempt: 3 });

    const bin = await Bin.create(server, { reply: { fault: "truncate", body: "mine" } });
    expect((await bin.change({ status: 201 })).json.reply.fault).toBe("truncate");
    expect(await get(`/b/${bin.id}`)).toBe(BYTES.truncate);
    expect((await bin.change({ fault: null })).json.reply).not.toHaveProperty("fault");
    expect([(await bin.hit()).text, await bin.ids()]).toEqual(["mine", [1, 2]]);
  });

  test("/trailers sends the query after the body, by the rules for headers", async () => {
    const received = await get("/trailers?A=1&A=2&b=%C3%A9", { Connection: "close" });
    expect(received).toContain("\r\ntrailer: a, b\r\n");
    expect(received.split("\r\n0\r\n")[1]).toBe("a: 1\r\na: 2\r\nb: \xc3\xa9\r\n\r\n");
    for (const query of ["a=1%0D%0Ab:2", "content-length=1", "a%20b=1", "__proto__=1"])
      expect((await server.send(`/trailers?${query}`)).status).toBe(400);
    expect((await server.send("/trailers?a=1", { method: "HEAD" })).status).toBe(200);
    expect((await server.raw("GET /trailers?a=1 HTTP/1.0\r\n\r\n")).status).toBe(501);
  });
});

eachCommand(
  "faults on purpose",
  ({ serve }) => {
    test("a stop ends a hang", async () => {
      const server = await serve(["--max-delay", "10m"]);
      const bin = await Bin.create(server, { reply: { fault: "hang" } });
      const hanging = untilClosed(server, server.head("GET", `/b/${bin.id}`));
      await until(async () => (await bin.ids()).length, "the capture");
      server.program.child.kill("SIGTERM");
      expect([await hanging, await server.program.exited]).toEqual(["", 0]);
      expect(server.program.stdout).toContain("fault: hang");
    });
  },
  withFaults,
);
