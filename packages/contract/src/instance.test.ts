import { zstdDecompressSync } from "node:zlib";
import { ConnectionSchema, EchoSchema } from "@wirebin/core/schemas";
import { expect, test } from "vitest";
import { expectedOf } from "./support/expected.ts";
import { until } from "./support/program.ts";
import { eachServer, fitting } from "./support/suite.ts";

const bearer = (claims) =>
  `Bearer ${['{"alg":"none"}', claims].map((part) => Buffer.from(part).toString("base64url")).join(".")}.`;

eachServer("an instance", ["--name", "pod-1"], (server, target) => {
  test("/connection names each field that it cannot see", async () => {
    const connection = server.connect().write(server.head("GET", "/connection"));
    const {
      warnings = [],
      tls,
      forwarded,
      ...shown
    } = fitting(ConnectionSchema, (await connection.answer()).json);
    expect(shown).toMatchObject({
      hostname: "pod-1",
      peer_ip: "127.0.0.1",
      peer_port: connection.socket.localPort,
    });
    connection.close();
    expect([tls, forwarded]).toEqual([null, { forwarded: [], x_forwarded: [], via: [] }]);
    const unseen = Object.keys(shown).filter((name) => shown[name] === null);
    const named = warnings.flatMap(({ message }) => /see (.*);/.exec(message)[1].split(", "));
    expect(named).toEqual(expectedOf(target).unseen);
    // An exact engine knows that there was no PROXY header.
    expect(unseen).toEqual([...new Set([...named, "proxy_protocol"])]);
  });

  test.each([
    [
      {
        Forwarded: 'for="[2001:DB8::1]:80";proto=https, For=10.0.0.1',
        "X-Forwarded-For": "2001:db8::1, 10.0.0.1",
        Via: "1.1 a (x, y), HTTP/2 b",
      },
      {
        forwarded: [{ for: "[2001:DB8::1]:80", proto: "https" }, { for: "10.0.0.1" }],
        x_forwarded: [{ for: "2001:db8::1" }, { for: "10.0.0.1" }],
        via: [
          { protocol: "1.1", by: "a", comment: "x, y" },
          { protocol: "HTTP/2", by: "b" },
        ],
      },
      [],
    ],
    [
      { Forwarded: "for=1.1.1.1;proto=https", "X-Forwarded-For": "2.2.2.2", "X-Forwarded-Proto": "http" },
      { x_forwarded: [{ for: "2.2.2.2", proto: "http" }] },
      ["forwarded_conflict", "forwarded_conflict"],
    ],
    [{ "X-Forwarded-For": "2.2.2.2", "X-Real-IP": "3.3.3.3" }, { forwarded: [] }, ["forwarded_conflict"]],
    [{ Forwarded: 'for=a;host="b' }, { forwarded: [{ for: "a" }] }, ["invalid_forwarded"]],
    [{ Forwarded: "for=[::1]:80" }, { forwarded: [{ for: "[::1]:80" }] }, ["invalid_forwarded"]],
    [
      { "X-Forwarded-Client-Cert": 'Hash=0f;Subject="CN=a,O=b";URI=spiffe://c/d' },
      { client_certificates: [{ hash: "0f", subject: "CN=a,O=b", uri: ["spiffe://c/d"] }] },
      [],
    ],
  ])("the hops of %j", async (headers, hops, codes) => {
    const { forwarded, warnings = [] } = (await server.send("/connection", { headers })).json;
    expect(forwarded).toMatchObject(hops);
    expect(warnings.map(({ code }) => code).filter((code) => code !== "connection_hidden")).toEqual(codes);
  });

  test.each([
    ['{"exp":1}', true],
    ['{"exp":99999999999,"id":9007199254740993}', false],
    ['{"sub":"é"}', null],
  ])("a JWT with %s is shown, unverified", async (claims, expired) => {
    const { text, json } = await server.send("/echo", { headers: { Authorization: bearer(claims) } });
    expect(fitting(EchoSchema, json).jwt).toMatchObject({
      header: { alg: "none" },
      expired,
      verified: false,
    });
    expect(text).toContain(`"claims":${claims}`);
  });

  test.each(["Bearer a.b.c", bearer("[1]"), bearer('{"a":"\\ud800"}')])(
    "%s is no JWT to show",
    async (Authorization) => {
      expect((await server.send("/echo", { headers: { Authorization } })).json).not.toHaveProperty("jwt");
    },
  );

  test("/ready fails for as long as it is told to, and /health does not", async () => {
    const statuses = async () => [
      (await server.send("/ready")).status,
      (await server.send("/health")).status,
    ];
    const set = (query) => server.send(`/ready?${query}`, { method: "PUT" });
    expect(await statuses()).toEqual([200, 200]);
    expect((await set("status=503&for=9h")).headers["x-wirebin-capped"]).toBe("3600000");
    expect(await statuses()).toEqual([503, 200]);
    await set("status=500&for=20ms");
    await until(async () => (await server.send("/ready")).status === 200, "readiness");
    expect([
      (await set("for=soon")).status,
      (await server.send("/health", { method: "PUT" })).status,
    ]).toEqual([400, 405]);
  });

  test("/zstd is zstd, where the runtime has it", async () => {
    const { status, headers, bytes } = await server.send("/zstd");
    if (!expectedOf(target).hasZstd) return expect(status).toBe(501);
    expect([headers["content-encoding"], JSON.parse(zstdDecompressSync(bytes)).zstd]).toEqual(["zstd", true]);
  });
});
