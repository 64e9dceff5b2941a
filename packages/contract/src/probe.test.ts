// The probe on each runtime and engine. The tests behind real proxies are in system/.
import { expect, test } from "vitest";
import { certificate } from "./support/certificate.ts";
import { expectedOf, targetsNamed } from "./support/expected.ts";
import { mockProxy } from "./support/mock-proxy.ts";
import { scratch } from "./support/peers.ts";
import { probe } from "./support/probe.ts";
import { eachServer, launcher, sampled } from "./support/suite.ts";

const words = (text) => text.split(" ").filter(Boolean);
const SLOW = words("reply_timeout idle_timeout total_timeout upload_timeout");
const SKIPPED_ON_NATIVE = {
  node: "header_case header_repeats trailers",
  bun: "header_case header_repeats path_dot_segments get_body trailers upstream_protocol upstream_reuse truncated_reply post_retry",
  deno: "header_case header_repeats get_body trailers compression upstream_protocol upstream_reuse truncated_reply post_retry",
};
const answer = (outgoing, status, headers = {}, body = "") =>
  Boolean(outgoing.writeHead(status, headers).end(body));
const refuseBodiesOver = (size) => (incoming, outgoing) =>
  incoming.headers["content-length"] > size && answer(outgoing, 413);

sampled.eachCommand("the probe without a proxy", ({ serve, run }, target) => {
  test("finds nothing, skips just what the engine cannot see, and names our own limits", async () => {
    const server = await serve([
      "--prefix",
      "/p",
      "--max-body",
      "100KiB",
      "--max-delay",
      "400",
      "--log",
      "off",
    ]);
    const { results, ids, backend } = await probe(run, `${new URL(server.url).origin}/p/`, ["--slow"]);
    expect(ids("changed", "refused")).toEqual([]);
    expect(ids("skipped")).toEqual(words(SKIPPED_ON_NATIVE[expectedOf(target).pair] ?? ""));
    for (const id of ids("skipped")) expect(results[id].summary).toContain("--engine wire");
    expect(ids("ok", "skipped")).toHaveLength(37);
    expect(results.max_body).toMatchObject({
      value: 102_400,
      summary: expect.stringMatching(/at least 100 KiB.*--max-body/),
    });
    for (const id of SLOW)
      expect(results[id]).toMatchObject({
        value: 0.4,
        summary: expect.stringMatching(/at least 0.4 s.*--max-delay/),
      });
    expect(backend).toMatchObject({ replicas: 1, proxies: [] });
  });
});

sampled.eachCommand("the probe's client", ({ serve, run }) => {
  test("takes --cacert, --insecure, --resolve and the token, and verifies by default", async () => {
    const authority = certificate({ name: "authority", isAuthority: true });
    const { cert, key } = certificate({ name: "server", issuer: authority, dns: "app.test" });
    const folder = scratch({ cert, key, ca: authority.cert });
    const server = await serve([
      "--tls-cert",
      `${folder}/cert`,
      "--tls-key",
      `${folder}/key`,
      "--token",
      "a-long-token",
    ]);
    const { port } = new URL(server.url);
    const url = `https://app.test:${port}`;
    const flags = ["--resolve", `app.test:${port}:127.0.0.1`, "--only", "host,client_protocols"];
    const env = { WIREBIN_TOKEN: "a-long-token" };
    const { results } = await probe(run, url, [...flags, "--cacert", `${folder}/ca`], env);
    expect(results).toMatchObject({
      host: { received: { address: `app.test:${port}` } },
      client_protocols: { received: { tls: true } },
    });
    expect((await probe(run, `${url}/?wirebin_token=a-long-token`, [...flags, "-k"])).stdout).not.toContain(
      "a-long-token",
    );
    expect(await run(["probe", url, ...flags], env)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("--cacert"),
    });
    expect(await run(["probe", url, ...flags, "-k"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("WIREBIN_TOKEN"),
    });
  });
});

eachServer(
  "the probe behind a mock proxy",
  ["--max-body", "1MiB", "--max-delay", "1500", "--log", "off"],
  (server, target) => {
    const { run, serve } = launcher(target);

    test.each([
      [
        200,
        { server: "Other/1\x9b" },
        "<title>Hi \x1b[2J</title>",
        'it gave a 200 from "Other/1\\u009b", "Hi \\u001b[2J"',
      ],
      [302, { location: "/login?state=secret" }, "", 'a redirect to "/login", which is not followed'],
    ])("stops after one request if a %i is not wirebin's", async (status, headers, body, message) => {
      const proxy = await mockProxy([], (_incoming, outgoing) => answer(outgoing, status, headers, body));
      expect(await run(["probe", proxy.url])).toEqual({
        code: 1,
        stdout: "",
        stderr: expect.stringContaining(message),
      });
      expect(proxy.targets).toHaveLength(1);
    });

    test("stays below its URL, and neither noise nor replicas change a result", async () => {
      const replica = await serve(["--max-body", "1MiB", "--max-delay", "1500"]);
      const meddle = (incoming, outgoing) => {
        incoming.url = incoming.url.replace("/debug", "");
        return refuseBodiesOver(300_000)(incoming, outgoing);
      };
      const quiet = await mockProxy([server.url], meddle);
      const noisy = await mockProxy([server.url, replica.url], (incoming, outgoing, number) => {
        if (number % 7 === 3) return Boolean(incoming.socket.resetAndDestroy());
        return number % 5 === 4 ? answer(outgoing, 503) : meddle(incoming, outgoing);
      });
      const [expected, found] = await Promise.all(
        [quiet, noisy].map(({ url }) => probe(run, `${url}/debug`)),
      );
      expect(expected.ids("changed", "refused")).toEqual(
        words("client_ip trailers max_body websocket upstream_reuse"),
      );
      expect(found.ids("changed", "refused")).toEqual(expected.ids("changed", "refused"));
      expect(found.results.max_body.value).toBe(expected.results.max_body.value);
      expect(found.results.max_body.value / 300_000).toBeCloseTo(1, 2);
      expect(found.backend).toMatchObject({ replicas: 2, proxies: ["unknown"] });
      expect(found.stdout).not.toContain('"hint"');
      expect(noisy.targets.filter((each) => !each.startsWith("/debug/"))).toEqual([]);
    });

    test("finds a total timeout, which cuts a stream that flows", async () => {
      const proxy = await mockProxy(
        [server.url],
        (_incoming, outgoing) => void setTimeout(() => outgoing.destroy(), 700),
      );
      const { total_timeout } = (await probe(run, proxy.url, ["--only", "total_timeout", "--proxy", "envoy"]))
        .results;
      expect(total_timeout).toMatchObject({
        outcome: "refused",
        summary: expect.stringContaining("even while they flow"),
        hint: expect.stringContaining("route timeout"),
      });
    });

    test("finds a cut-off reply that is left hanging", async () => {
      const proxy = await mockProxy(
        [server.url],
        ({ url }, outgoing) => url.includes("/cut/") && outgoing.writeHead(200).write("This"),
      );
      expect(
        (await probe(run, proxy.url, ["--only", "truncated_reply"])).results.truncated_reply,
      ).toMatchObject({ outcome: "changed", received: "hanging" });
    });

    test("our own rate limit is waited out or named, and is no finding", async () => {
      const limited = await serve(["--rate-limit", "12/1h"]);
      const { results, ids } = await probe(run, (await mockProxy([limited.url])).url, [
        "--only",
        "host,methods,max_body",
      ]);
      expect(ids("ok")).toEqual(["host"]);
      expect(results.max_body).toMatchObject({
        outcome: "skipped",
        summary: expect.stringContaining("--rate-limit"),
      });
    });

    test("prints no secret, whether the user's or the proxy's, and escapes what the proxy sent", async () => {
      const proxy = await mockProxy([server.url], (incoming, outgoing) => {
        if (incoming.headers.authorization !== "Bearer the-users-secret") return answer(outgoing, 401);
        incoming.rawHeaders[1] = "the-users-secret.\x9b31m";
        incoming.rawHeaders.push("X-Api-Key", "the-proxys-secret");
        incoming.url += `${incoming.url.includes("?") ? "&" : "?"}key=the-proxys-secret&a-proxys-secret`;
      });
      const flags = [
        "-H",
        "Authorization: Bearer the-users-secret",
        "--only",
        "host,headers_added,credentials,query",
      ];
      const { stdout } = await run(["probe", proxy.url, "--verbose", ...flags]);
      expect(stdout).toContain("! Host arrives as [token].\\u009b31m\n");
      expect(stdout).toContain("! Requests gain x-api-key\n");
      expect(stdout).toContain("✓ Authorization and cookies pass\n");
      expect(stdout + (await probe(run, proxy.url, flags)).stdout).not.toMatch(/s-secret|\x9b/);
    });

    test("compares with a saved report: addresses are no difference, and a limit is one", async () => {
      const start = (size, host) =>
        mockProxy([server.url], (incoming, outgoing) => {
          incoming.rawHeaders[1] = host;
          return refuseBodiesOver(size)(incoming, outgoing);
        });
      const flags = ["--only", "host,client_ip,redirect_location,max_body", "--path", "/a%2Fb?c"];
      const { stdout } = await probe(run, (await start(100_000, "one:1")).url, flags);
      const saved = `${scratch({ saved: Buffer.from(`\ufeff${stdout}`, "utf16le") })}/saved`;
      expect(await run(["probe", saved, (await start(101_000, "two:22")).url, ...flags])).toMatchObject({
        code: 0,
        stdout: expect.stringContaining("No difference in 5 checks"),
      });
      const other = await run(["probe", saved, (await start(200_000, "one:1")).url, ...flags, "--json"]);
      expect(other.code).toBe(1);
      expect(JSON.parse(other.stdout)).toMatchObject({ differences: [{ id: "max_body" }], same: 4 });
    });

    test("exits with 2 for a bad argument, and with 1 for a file that is no report", async () => {
      expect(await run(["probe", server.url, "--path", "/../x"])).toMatchObject({
        code: 2,
        stderr: expect.stringContaining("stays below the URL"),
      });
      expect(await run(["probe", "package.json"])).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("not a report"),
      });
    });
  },
  targetsNamed("node-wire"),
);
