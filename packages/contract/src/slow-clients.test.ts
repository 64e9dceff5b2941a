// Each test waits for timeouts to pass, so it runs all its clients side by side.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { connect as connectTls } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { expectedOf } from "./support/expected.ts";
import { until } from "./support/program.ts";
import { eachCommand, launcher } from "./support/suite.ts";
import { serveTls } from "./support/tls.ts";
import { PAIRS, targets } from "./targets.ts";

const SIZE = 10_000_000;
const LISTENING = "0A";
const UPGRADE = {
  Connection: "Upgrade",
  Upgrade: "websocket",
  "Sec-WebSocket-Version": "13",
  "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
};

/** Sends a body's pieces 0.2 s apart until there is a reply, and gives its status. */
async function drip(client, path, headers, pieces) {
  const connection = client.connect().write(client.head("POST", path, headers));
  onTestFinished(() => connection.close());
  const answer = connection.answer();
  for (const piece of pieces) {
    if (await Promise.race([answer, sleep(200)])) break;
    connection.write(piece);
  }
  return (await answer).status;
}

/** Reads 250 KB a second for 4 s, too little for the kernel to ask the server for more, and then the rest. */
async function readSlowly(server) {
  const connection = server.connect().write(server.head("GET", `/bytes/${SIZE}`));
  onTestFinished(() => connection.close());
  const socket = connection.socket.pause();
  const started = Date.now();
  for (let size = 0; size < 1_000_000 && !socket.destroyed; await sleep(20))
    if (size < (Date.now() - started) * 250) size += socket.read()?.length ?? 0;
  socket.resume();
  return (await connection.answer()).bytes.length;
}

const commands = targets.filter(({ command }) => command);

test("any progress restarts the clock", async () => {
  const flags = ["--read-timeout", "1", "--max-bytes", `${SIZE}`, "--wire-port", "0"];
  const started = await Promise.all(
    commands.map((target) => {
      const { serve } = launcher(target);
      return Promise.all([target.name, serve(flags), serveTls(serve, flags)]);
    }),
  );
  const check = async ([name, plain, secure]) => {
    const small = [{ "Content-Length": "12" }, [..."abcdefghijkl"]];
    const large = [{ "Content-Length": "120000" }, Array(12).fill("a".repeat(10_000))];
    const chunked = [{ "Transfer-Encoding": "chunked" }, [...Array(11).fill("1\r\na\r\n"), "0\r\n\r\n"]];
    // A body that is to be cut off goes on for long enough, however late a busy server's timeout comes.
    const endless = [{ "Content-Length": "75" }, Array(75).fill("a")];
    const isBlind = await plain.isBlindTo("slow_small_body");
    const results = await Promise.all([
      drip(plain, "/echo", ...(isBlind ? endless : small)),
      drip(plain, "/echo", ...large),
      drip(plain, "/echo", ...chunked),
      drip(plain, "/upload", ...small),
      drip(await plain.wire(), "/", ...small),
      readSlowly(plain),
      readSlowly(secure),
    ]);
    expect
      .soft(results, `${name}: ${secure.program.stderr}`)
      .toEqual([isBlind ? 408 : 200, 200, 200, 200, 200, SIZE, SIZE]);
  };
  await Promise.all(started.map(check));
});

/** How many connections the server holds. A client that does not read cannot tell whether it has been cut off. */
function socketsOf(server) {
  const port = Number(new URL(server.url).port).toString(16).toUpperCase().padStart(4, "0");
  return readFileSync("/proc/net/tcp", "latin1")
    .split("\n")
    .map((line) => line.trim().split(/ +/))
    .filter(
      ([, local, , state, , , , , , inode]) => local?.endsWith(port) && state !== LISTENING && inode !== "0",
    ).length;
}

/** A connection that stays open until the end of the test, whatever the server sends. */
async function hold(server, { secure = true } = {}) {
  const tcp = connect({ port: new URL(server.url).port, host: "127.0.0.1", allowHalfOpen: true });
  const socket = secure ? connectTls({ socket: tcp, host: "127.0.0.1", ca: server.ca }) : tcp;
  onTestFinished(() => socket.destroy());
  await once(
    socket.on("error", () => {}),
    secure ? "secureConnect" : "connect",
  );
  return socket;
}

async function floodWebSocket(server) {
  const socket = await hold(server);
  socket.write(server.head("GET", "/ws", UPGRADE));
  expect(String(await once(socket, "data"))).toContain(" 101 ");
  const message = Buffer.concat([Buffer.from("82feea6000000000", "hex"), Buffer.alloc(60_000)]);
  socket.pause().write(Buffer.concat(Array(150).fill(message)));
  return socket;
}

// Only Linux lists its sockets, and only a pinned runtime's own process is known, so that it can be paused.
const watchable = process.platform === "linux" ? targets.filter((target) => PAIRS.includes(target)) : [];

eachCommand(
  "clients that stall",
  ({ serve }, target) => {
    const { pair } = expectedOf(target);

    if (pair.startsWith("deno"))
      test("are kept, as declared", async () => {
        const flags = ["--read-timeout", "100ms", "--max-bytes", `${SIZE}`];
        const [server, withTls] = await Promise.all([serve(flags), serveTls(serve, flags)]);
        await hold(withTls, { secure: false });
        (await hold(server, { secure: false })).write(server.head("GET", `/bytes/${SIZE}`));
        await sleep(2500);
        expect([socketsOf(withTls), socketsOf(server)]).toEqual([1, 1]);
        expect([
          await server.isBlindTo("stalled_handshake"),
          await server.isBlindTo("stalled_reader"),
        ]).toEqual([true, true]);
      });
    else
      test("are cut off", async () => {
        // The timeout also applies to this test's own handshakes, which a busy machine delays.
        const server = await serveTls(serve, ["--read-timeout", "1200ms", "--max-bytes", `${SIZE}`]);
        await floodWebSocket(server);
        (await floodWebSocket(server)).end();
        // Bun's own server takes 12 s over these.
        if (pair !== "bun") {
          await hold(server, { secure: false });
          (await hold(server)).write(server.head("GET", `/bytes/${SIZE}`));
          (await hold(server)).write(server.head("GET", "/bytes/8000").repeat(1000));
        }
        expect(socketsOf(server)).toBeGreaterThan(0);
        await until(() => socketsOf(server) === 0, "the sockets to close");
        expect([
          await server.isBlindTo("stalled_handshake"),
          await server.isBlindTo("stalled_reader"),
        ]).toEqual([false, false]);
      });

    // Bun's own server has its own clock.
    if (pair !== "bun")
      test("are not confused with a pause of the server", async () => {
        const server = await serve(["--read-timeout", "600ms"]);
        const request = `${server.head("POST", "/echo", { "Content-Length": "2" })}hi`;
        const halves = [10, -1].map((at) => [
          server.connect().write(request.slice(0, at)),
          request.slice(at),
        ]);
        await server.send("/health");
        server.program.child.kill("SIGSTOP");
        for (const [connection, rest] of halves) connection.write(rest);
        await sleep(900);
        server.program.child.kill("SIGCONT");
        for (const [connection] of halves) {
          expect((await connection.answer()).status).toBe(200);
          connection.close();
        }
      });
  },
  watchable,
);
