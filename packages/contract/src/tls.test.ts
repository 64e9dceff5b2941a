import { X509Certificate } from "node:crypto";
import { connect } from "node:http2";
import { Agent, get } from "node:https";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { certificate, selfSigned } from "./support/certificate.ts";
import { expectedOf } from "./support/expected.ts";
import { scratch } from "./support/peers.ts";
import { eachCommand, sampled } from "./support/suite.ts";

const own = selfSigned();
const authority = certificate({ name: "Test CA", isAuthority: true });
const alice = certificate({ name: "alice, é", issuer: authority, uri: "spiffe://test/a, DNS:b" });
const ALL = ["node", "node-wire", "bun-wire"];

/** The targets that docs/reference/connection.md says can see each field. */
const SEEN_BY = {
  handshake: ALL,
  certificate: ALL,
  wireProtocols: ["node-wire", "bun-wire", "deno-wire"],
  resumedName: ["bun-wire"],
  counts: [...ALL, "deno-wire"],
};

function flags(ca?: string) {
  const folder = scratch({ cert: own.cert, key: own.key, ca: ca ?? "" });
  const pair = ["--tls-cert", `${folder}/cert`, "--tls-key", `${folder}/key`];
  return ca === undefined ? pair : [...pair, "--tls-client-ca", `${folder}/ca`];
}

function ask(server, options = {}) {
  const all = { ca: own.cert, agent: false, ...options };
  return new Promise((resolve, reject) =>
    get(`${server.url}/connection`, all, (reply) => resolve(json(reply))).on("error", reject),
  );
}

const shownFor = async (server, { cert, key }, more = {}) =>
  (await ask(server, { cert, key, ...more })).tls.client_certificate;

eachCommand("TLS at /connection", ({ serve, run }, target) => {
  const sees = (what) => SEEN_BY[what].includes(expectedOf(target).pair);

  test("shows the handshake and counts requests, or says that it cannot", async () => {
    const server = await serve(flags());
    const cipher = "TLS_AES_128_GCM_SHA256";
    const options = { servername: "pod.example", ciphers: cipher, ALPNProtocols: ["http/1.1"] };
    const agent = new Agent({ keepAlive: true, checkServerIdentity: () => undefined, ...options });
    onTestFinished(() => agent.destroy());
    const answers = [await ask(server, { agent }), await ask(server, { agent }), await ask(server)];
    const [first, , bare] = answers;
    expect(first).toMatchObject({ local_ip: "127.0.0.1", local_port: Number(new URL(server.url).port) });
    expect(answers.map(({ id, request }) => `${id} ${request}`)).toEqual(
      sees("counts") ? ["1 1", "1 2", "2 1"] : Array(3).fill("null null"),
    );
    expect(first.tls).toMatchObject(
      sees("handshake")
        ? { version: "TLSv1.3", cipher, server_name: "pod.example", client_certificate: null }
        : { version: null, cipher: null, server_name: null },
    );
    expect(bare.tls).toMatchObject({ alpn: null, server_name: null });
    expect(JSON.stringify(first.warnings ?? []).includes("tls.server_name")).toBe(!sees("handshake"));
  });

  if (sees("wireProtocols"))
    test("agrees on each version of HTTP by ALPN", async () => {
      const server = await serve(flags());
      server.ca = own.cert;
      for (const protocol of ["http/1.1", "http/1.0"])
        expect((await ask(server, { ALPNProtocols: [protocol] })).tls.alpn).toBe(protocol);
      if (await server.isBlindTo("cleartext_http2")) {
        expect((await ask(server, { ALPNProtocols: ["h2", "http/1.1"] })).tls.alpn).toBe("http/1.1");
        return;
      }
      const session = connect(server.url, { ca: own.cert });
      onTestFinished(() => session.destroy());
      const answer = await json(session.request({ ":path": "/connection" }));
      expect(answer).toMatchObject({ http_version: "HTTP/2", tls: { alpn: "h2" } });
    });

  if (sees("certificate"))
    test("shows a certificate, and requires none", async () => {
      const server = await serve([...flags(), "--tls-client-cert"]);
      expect(await shownFor(server, alice)).toEqual({
        subject: "CN=alice\\, é",
        issuer: "CN=Test CA",
        names: ["IP Address:127.0.0.1", "URI:spiffe://test/a, DNS:b"],
        valid_from: "2020-01-01T00:00:00.000Z",
        valid_to: "2049-12-31T23:59:59.000Z",
        fingerprint_sha256: new X509Certificate(alice.cert).fingerprint256,
      });
      expect(await shownFor(server, {})).toBeNull();
    });

  if (sees("certificate"))
    test("says whether a certificate verifies, or why not", async () => {
      const server = await serve(
        flags(certificate({ name: "Other", isAuthority: true }).cert + authority.cert),
      );
      const middle = certificate({ name: "Middle", issuer: authority, isAuthority: true });
      const leaf = certificate({ name: "leaf", issuer: middle });
      const namesake = certificate({ name: authority.name, isAuthority: true });
      const cases = [
        [alice, null],
        [{ ...leaf, cert: leaf.cert + middle.cert }, null],
        [leaf, "UNABLE_TO_VERIFY_LEAF_SIGNATURE"],
        [selfSigned(), "DEPTH_ZERO_SELF_SIGNED_CERT"],
        [certificate({ name: "old", issuer: authority, validTo: "210101000000Z" }), "CERT_HAS_EXPIRED"],
        [certificate({ name: "eve", issuer: namesake }), "CERT_SIGNATURE_FAILURE"],
      ];
      for (const maxVersion of ["TLSv1.2", "TLSv1.3"]) {
        // An agent resumes the session on its second connection.
        const agent = new Agent({ maxVersion });
        for (const [identity, error] of [...cases, ...cases]) {
          const shown = await shownFor(server, identity, { agent });
          expect(shown, `${identity.name} over ${maxVersion}`).toMatchObject({
            verified: !error,
            verify_error: error,
          });
        }
        expect([await shownFor(server, {}, { agent }), await shownFor(server, {}, { agent })]).toEqual([
          null,
          null,
        ]);
      }
    });

  if (sees("handshake"))
    test("does not deny the name of a resumed TLS 1.2 session", async () => {
      const server = await serve(flags());
      const agent = new Agent({
        maxVersion: "TLSv1.2",
        servername: "pod.example",
        checkServerIdentity: () => undefined,
      });
      expect((await ask(server, { agent })).tls.server_name).toBe("pod.example");
      const { tls, warnings = [] } = await ask(server, { agent });
      expect([tls.server_name, JSON.stringify(warnings).includes("tls.server_name")]).toEqual(
        sees("resumedName") ? ["pod.example", false] : [null, true],
      );
    });

  if (!sees("certificate"))
    test("does not start where no certificate can be shown", async () => {
      const { code, stderr } = await run([...flags(), "--tls-client-cert"]);
      expect(code).not.toBe(0);
      expect(stderr).toMatch(/--tls-client-cert: .* cannot show a client's certificate; use /);
    });
});

sampled.eachCommand("--tls-client-cert", ({ run }) => {
  test("needs a certificate of the server's own", async () => {
    expect((await run(["--tls-client-cert"])).stderr).toContain("--tls-client-cert: needs --tls-cert");
  });
});
