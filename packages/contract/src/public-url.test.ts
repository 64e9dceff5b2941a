import { expect, test } from "vitest";
import { sampled } from "./support/suite.ts";

async function urlsOf(server, headers) {
  const location = async (path) => (await server.send(path, { headers })).headers.location;
  const { json } = await server.send("/bins", { method: "POST", headers });
  return [
    json.url.replace(json.id, "ID"),
    ...(await Promise.all(
      ["/absolute-redirect/1", "/redirect/1", "/status/302", "/cookies/set?a=1", "/links/2"].map(location),
    )),
  ];
}
/** The URL that a capture has in a HAR file, which is fetched without those headers. */
async function harUrlOf(server, headers) {
  await server.send("/b/ops/hook?a=1", { headers });
  const { json } = await server.send("/bins/ops/har", { headers: { "X-Wirebin-Key": "s3cret" } });
  return json.log.entries.at(-1).request.url;
}
const under = (origin, path) => [
  `${origin}${path}/b/ID`,
  `${origin}${path}/get`,
  ...["/get", "/redirect/1", "/cookies", "/links/2/0"].map((rest) => path + rest),
];

sampled.eachCommand("our own URLs", ({ serve, run }) => {
  const forwarded = { "X-Forwarded-Host": "out.example", "X-Forwarded-Prefix": "/debug/" };

  test("follow --public-url, which start-up announces without any key", async () => {
    const server = await serve([
      "--public-url",
      "https://a.example/x/p/",
      "--prefix",
      "/p",
      "--bin",
      "ops:s3cret",
    ]);
    server.url += "/p";
    expect(await urlsOf(server, forwarded)).toEqual(under("https://a.example", "/x/p"));
    expect(await server.program.announced(/ (\S+\/b\/ops)\n/)).toBe("https://a.example/x/p/b/ops");
    expect(server.program.stderr).not.toContain("s3cret");
    expect(await harUrlOf(server, forwarded)).toBe("https://a.example/x/p/b/ops/hook?a=1");
  });

  test("follow a trusted proxy, unless it names something odd", async () => {
    const server = await serve(["--trust-proxy", "127.0.0.0/8", "--bin", "ops:s3cret"]);
    expect(await urlsOf(server, forwarded)).toEqual(under("http://out.example", "/debug"));
    expect(await urlsOf(server, { Forwarded: 'proto=https;host="b.example:8443"' })).toEqual(
      under("https://b.example:8443", ""),
    );
    for (const [host, port, origin] of [
      ["out.example", "8443", "https://out.example:8443"],
      ["out.example", "80", "https://out.example"],
      ["out.example", "443", "https://out.example"],
      ["out.example", "1/2", "https://out.example"],
      ["out.example:9443", "8443", "https://out.example:9443"],
      ["[::1]", "8443, 80", "https://[::1]:8443"],
    ]) {
      const headers = {
        ...forwarded,
        "X-Forwarded-Proto": "https",
        "X-Forwarded-Host": host,
        "X-Forwarded-Port": port,
      };
      expect(await urlsOf(server, headers)).toEqual(under(origin, "/debug"));
      expect(await harUrlOf(server, headers)).toBe(`${origin}/debug/b/ops/hook?a=1`);
    }
    const odd = { "X-Forwarded-Host": "a/b", "X-Forwarded-Prefix": "//evil.example" };
    expect(await urlsOf(server, odd)).toEqual(under(server.url, ""));
  });

  test("follow nobody else", async () => {
    const server = await serve(["--trust-proxy", "10.0.0.0/8", "-p", "0"]);
    expect(await urlsOf(server, forwarded)).toEqual(under(server.url, ""));
    expect((await server.send("/nope")).json.hint).toContain("--catch-all");
    const { json } = await server.send("/bins", { type: "application/json", body: '{"reply":{"body":{}}}' });
    expect(json.issues).toMatchObject([{ path: "reply.body", message: expect.stringContaining("string") }]);
  });

  test("a mistyped flag gets a suggestion", async () => {
    expect((await run(["--prot", "1"])).stderr).toBe(
      'wirebin: "--prot": no such flag; did you mean --port?\n',
    );
  });
});
