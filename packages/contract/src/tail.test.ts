import { createHmac } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import {
  type AddressInfo,
  connect,
  createServer as createTcpServer,
  type Server,
  type Socket,
} from "node:net";
import { tmpdir } from "node:os";
import { expect, onTestFinished, test } from "vitest";
import { certificate } from "./support/certificate.ts";
import { Program, until } from "./support/program.ts";
import { launcher, sampled } from "./support/suite.ts";

const TOKEN = "a-long-server-token";
const AUTH = { "X-Wirebin-Token": TOKEN };

/** Listens until the end of the test, and gives the port. */
async function listen(app: Server, port = 0): Promise<number> {
  await once(app.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => void app.close());
  return (app.address() as AddressInfo).port;
}

/** An app that records what it gets, and answers with a redirect. */
async function receiver(port = 0) {
  const got: { method: unknown; url: unknown; lines: string[]; body: Buffer }[] = [];
  const app = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    got.push({ method: request.method, url: request.url, lines: request.rawHeaders, body });
    response.writeHead(307, { location: "/elsewhere" }).end();
  });
  const bound = await listen(app, port);
  return { app, got, port: bound, url: `http://127.0.0.1:${bound}/hook` };
}

const FLAGS = [
  "--engine",
  "wire",
  "--token",
  TOKEN,
  "--prefix",
  "/p",
  "--max-bin-requests",
  "4",
  "--bin",
  "fixed:a-declared-key",
];

sampled.eachServer("tail and replay", FLAGS, (server, target) => {
  const { run } = launcher(target);
  const send = (path: string, sent: Parameters<typeof server.send>[1] = {}) =>
    server.send(`${server.prefix ? "" : "/p"}${path}`, { ...sent, headers: { ...AUTH, ...sent.headers } });
  const pageOf = (id: string, key: string, origin = new URL(server.url).origin) =>
    `${origin}/p/ui?wirebin_token=${TOKEN}#${id}:${key}`;
  async function newBin() {
    const { id, key, sender_url } = (await send("/bins", { method: "POST" })).json;
    return { path: `/b/${id}`, page: pageOf(id, key), senderUrl: new URL(sender_url) };
  }
  async function tail(args: string[], env = {}) {
    const program = new Program(target.command ?? "", ["tail", ...args], env);
    onTestFinished(() => program.stop());
    await program.announced(/(Following)/);
    return program;
  }

  test("forwards new captures as sent and in order, once the target is up", async () => {
    const bin = await newBin();
    await send(`${bin.path}/old`);
    const down = await receiver();
    await once(down.app.close(), "close");
    const program = await tail(["--forward", down.url], { WIREBIN_BIN_URL: bin.page });
    const body = Buffer.from([0, 255, 13, 10]);
    const headers = { "X-Sig": ["a", "b"], Connection: "x-hop", "X-Hop": "1", "X-Wirebin-Key": "k" };
    await send(`${bin.path}/a%2fb//c?x=%2f&wirebin_token=${TOKEN}&y`, { method: "GET", body, headers });
    await send(`${bin.path}/%2e%2e/admin`);
    await send(bin.path, { body: `is ${TOKEN}` });
    await program.announced(/(#2: cannot reach .* retrying)/);
    const { got, port } = await receiver(down.port);
    await program.announced(/(#4: \S+ answered 307)/);
    const lines = [
      "Host",
      `127.0.0.1:${port}`,
      "Content-Length",
      "4",
      "X-Sig",
      "a",
      "X-Sig",
      "b",
      "Connection",
      "close",
    ];
    expect(got).toMatchObject([
      { method: "GET", url: "/hook/a%2fb//c?x=%2f&y", lines, body },
      { method: "POST", url: "/hook", body: Buffer.from("is [token]") },
    ]);
    expect(program.stderr).toMatch(/#3: not sent: its sub-path.*#4: not exact: .* redacted/s);
  });

  test("--all resumes without a repeat, and tells of a gap and a restart", async () => {
    const sockets: Socket[] = [];
    let isOpen = true;
    const relay = createTcpServer((near) => {
      if (!isOpen) return void near.destroy();
      const far = connect(Number(new URL(server.url).port), "127.0.0.1");
      for (const socket of [near, far]) sockets.push(socket.on("error", () => {}));
      near.pipe(far).pipe(near);
    });
    await send("/b/fixed/first");
    const origin = `http://127.0.0.1:${await listen(relay)}`;
    const program = await tail([pageOf("fixed", "a-declared-key", origin), "--all"]);
    await program.logLine("/first");
    isOpen = false;
    for (const socket of sockets) socket.destroy();
    for (let id = 2; id <= 7; id++) await send(`/b/fixed/n${id}`);
    isOpen = true;
    await program.logLine("/n7");
    await send("/bins/fixed", { method: "DELETE", headers: { "X-Wirebin-Key": "a-declared-key" } });
    await send("/b/fixed/again");
    await program.logLine("/again");
    expect(
      program.stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).id),
    ).toEqual([1, 4, 5, 6, 7, 1]);
    await until(
      () => /2 request\(s\) were dropped.*restarted/s.test(program.stderr),
      () => program.stderr,
    );
  });

  test("replay sends one capture, signed afresh", async () => {
    const [bin, { got, url }] = [await newBin(), await receiver()];
    await send(bin.path, { body: "{ }", headers: { "Stripe-Signature": "t=1,v1=00" } });
    const result = await run(["replay", bin.page, "1", "--to", url, "--resign"], {
      WIREBIN_SIGNING_SECRET: "whsec_a",
    });
    expect(result).toEqual({ code: 0, stdout: `#1: ${url} answered 307\n`, stderr: "" });
    const [, time, signature] = /t=(\d+),v1=(\w+)/.exec(String(got[0]?.lines)) ?? [];
    expect(Number(time)).toBeGreaterThan(1);
    expect(signature).toBe(createHmac("sha256", "whsec_a").update(`${time}.{ }`).digest("hex"));
  });

  test("forwards only what fits, and a large body that is refused early only once", async () => {
    const bin = await newBin();
    let connections = 0;
    const strict = createTcpServer((socket) => {
      connections++;
      socket.on("error", () => {});
      socket.once("data", () => {
        socket.pause();
        socket.write("HTTP/1.1 413 Too Large\r\nContent-Length: 7\r\n\r\ntoo big", () => socket.destroy());
      });
    });
    const url = `http://127.0.0.1:${await listen(strict)}/hook`;
    await send(`${bin.path}/orders`, { body: "for another service" });
    await send(`${bin.path}/files?a=1`, { body: "x".repeat(5_000_000) });
    const program = await tail([bin.page, "--all", "--path", "/f*", "--forward", url]);
    await program.announced(/(#2: its reply)/);
    expect(program.stderr.match(/#.*/g)).toEqual([
      `#2: ${url}/files?a=1 answered 413`,
      "#2: its reply: too big",
    ]);
    expect(connections).toBe(1);
  });

  test("stops forwarding to the bin's own sender URL under another name", async () => {
    const { page, path, senderUrl } = await newBin();
    await send(path);
    senderUrl.hostname = "alias.test";
    const resolve = `alias.test:${senderUrl.port}:127.0.0.1`;
    const { code, stderr } = await run([
      "tail",
      page,
      "--all",
      "--forward",
      senderUrl.href,
      "--resolve",
      resolve,
    ]);
    expect([code, ...stderr.trim().split("\n").slice(1)]).toEqual([
      1,
      expect.stringMatching(/#1: http:\/\/alias.test:\d+\/p\/s\/\w+\/\[token\] answered 200$/),
      expect.stringContaining("that is the bin itself"),
    ]);
  });

  test("a target with an untrusted certificate is not reached, but for --cacert or --insecure", async () => {
    const authority = certificate({ name: "authority", isAuthority: true });
    const app = createHttpsServer(certificate({ name: "app", issuer: authority }), (_, reply) => reply.end());
    const [bin, url] = [await newBin(), `https://127.0.0.1:${await listen(app)}/`];
    const folder = mkdtempSync(`${tmpdir()}/wirebin-`);
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(`${folder}/ca`, authority.cert);
    await send(bin.path);
    const results = await Promise.all(
      [[], ["--cacert", `${folder}/ca`], ["--insecure"]].map((flags) =>
        run(["replay", bin.page, "1", "--to", url, ...flags]),
      ),
    );
    expect(results).toMatchObject([
      { code: 1, stderr: expect.stringMatching(/^wirebin: #1: cannot reach .*--cacert/) },
      { code: 0, stdout: `#1: ${url} answered 200\n` },
      { code: 0, stdout: `#1: ${url} answered 200\n` },
    ]);
  });

  test("errors are one line, without the key", async () => {
    const { page } = await newBin();
    const results = await Promise.all([
      run(["tail", "host/ui#id:secret"]),
      run(["tail", `${page}0`]),
      run(["replay", page, "9", "--to", server.url]),
    ]);
    expect(results.map(({ code, stderr }) => [code, stderr])).toEqual([
      [
        2,
        "wirebin: Expected a bin's page URL, http://HOST/ui#ID:KEY, as an argument or in WIREBIN_BIN_URL\n",
      ],
      [1, expect.stringMatching(/^wirebin: .* 401 .*not this bin's key\n$/)],
      [1, expect.stringMatching(/^wirebin: Bin \w+ has no request 9\n$/)],
    ]);
  });
});
