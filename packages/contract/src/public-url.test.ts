import { expect, test } from "vitest";
import { anyEngine } from "./support/suite.ts";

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
const under = (origin, path) => [
  `${origin}${path}/b/ID`,
  `${origin}${path}/get`,
  ...["/get", "/redirect/1", "/cookies", "/links/2/0"].map((rest) => path + rest),
];

anyEngine.eachCommand("our own URLs", ({ serve, run }) => {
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
  });

  test("follow a trusted proxy, unless it names something odd", async () => {
    const server = await serve(["--trust-proxy", "127.0.0.0/8"]);
    expect(await urlsOf(server, forwarded)).toEqual(under("http://out.example", "/debug"));
    expect(await urlsOf(server, { Forwarded: 'proto=https;host="b.example:8443"' })).toEqual(
      under("https://b.example:8443", ""),
    );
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
