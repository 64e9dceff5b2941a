import { once } from "node:events";
import { connect as connectHttp2 } from "node:http2";
import { connect, createServer } from "node:net";
import { json, text } from "node:stream/consumers";
import { connect as connectTls } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { Client } from "./support/client.ts";
import { targetsNamed } from "./support/expected.ts";
import { until } from "./support/program.ts";
import { eachCommand } from "./support/suite.ts";
import { serveTls } from "./support/tls.ts";

const V1 = "PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n";
const V2 = "\r\n\r\n\0\r\nQUIT\n\x21\x11\0\x0c\xc0\0\x02\x01\xc0\0\x02\x02\0\x01\0\x02";

function tcpTo(server) {
  const socket = connect(Number(new URL(server.url).port), "127.0.0.1").on("error", () => {});
  onTestFinished(() => socket.destroy());
  return socket;
}

/** A load balancer that passes TLS through, and sends the header in one piece with the client's first bytes. */
async function passthrough(server, header) {
  const balancer = createServer({ allowHalfOpen: true }, (front) => {
    const back = tcpTo(server).on("close", () => front.end());
    front
      .on("error", () => {})
      .once("data", (hello) => {
        back.write(Buffer.concat([Buffer.from(header, "latin1"), hello]));
        front.pipe(back).pipe(front);
      });
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void balancer.close());
  await once(balancer, "listening");
  return Object.assign(new Client(`https://127.0.0.1:${balancer.address().port}`), { ca: server.ca });
}

const noticesOf = (server) =>
  [...server.program.stderr.matchAll(/TLS handshake with 127.0.0.1 port \d+ failed: (.*)/g)].map(
    ([, reason]) => reason,
  );

eachCommand(
  "a PROXY header before TLS",
  ({ serve }) => {
    test("is reported over HTTP/1.1 and HTTP/2, and the client cannot replace it", async () => {
      const server = await serveTls(serve);
      expect(await server.isBlindTo("proxy_before_tls")).toBe(false);
      for (const [header, version] of [
        [V1, 1],
        [V2, 2],
      ]) {
        const client = await passthrough(server, header);
        const expected = {
          peer_ip: "127.0.0.1",
          proxy_protocol: { version, source_ip: "192.0.2.1", raw_base64: btoa(header) },
          tls: { version: "TLSv1.3" },
        };
        expect((await client.send("/connection")).json).toMatchObject(expected);
        const session = connectHttp2(client.url, { ca: server.ca });
        expect(await json(session.request({ ":path": "/connection" }))).toMatchObject(expected);
        session.destroy();
        expect((await client.raw(V1 + client.head("GET", "/connection"))).status).toBe(400);
      }

      tcpTo(server).end("PROXY TCP4 nonsense\r\n");
      await until(() => noticesOf(server).length > 0, "a notice");
      expect(noticesOf(server)).toEqual(["The PROXY v1 line is malformed"]);
    });
  },
  targetsNamed("node-wire", "bun-wire"),
);

eachCommand(
  "TLS on Deno",
  ({ serve }) => {
    test("a PROXY header fails, as declared and with a notice", async () => {
      const server = await serveTls(serve);
      expect(await server.isBlindTo("proxy_before_tls")).toBe(true);
      expect((await (await passthrough(server, V1)).send("/connection")).status).toBe(0);
      await server.program.announced(/failed: .*(PROXY header)/);
    });

    test("a short stream comes in one record, so that no part waits for an acknowledgement", async () => {
      const server = await serveTls(serve);
      const connection = server.connect().write(server.head("GET", "/stream/3"));
      onTestFinished(() => connection.close());
      expect(String(await once(connection.socket, "data"))).toMatch(/^HTTP\/1.1 200 .*\r\n0\r\n\r\n$/s);
    });
  },
  targetsNamed("deno-wire"),
);

eachCommand(
  "a TLS handshake that fails",
  ({ serve }) => {
    test("gets a notice, up to a limit, but a health check gets none", async () => {
      const server = await serveTls(serve);
      await text(tcpTo(server).end());
      for (let count = 0; count < 12; count++)
        await new Client(server.url.replace("https", "http")).send("/");
      await server.program.stop();
      expect(noticesOf(server)).toEqual([
        ...Array(9).fill(expect.stringMatching(/http/i)),
        expect.stringContaining("at most 10"),
      ]);
    });
  },
  targetsNamed("node", "node-wire", "bun-wire", "deno-wire"),
);

eachCommand(
  "a corrupt TLS record",
  ({ serve }) => {
    test("closes the connection", async () => {
      const server = await serveTls(serve);
      // A relay, since a TLS socket lets nothing else write to the socket beneath it.
      const back = tcpTo(server);
      const relay = createServer((front) => {
        front.on("error", () => {}).pipe(back, { end: false });
        back.on("data", (bytes) => front.write(bytes));
      }).listen(0, "127.0.0.1");
      onTestFinished(() => void relay.close());
      await once(relay, "listening");
      const socket = connectTls({ port: relay.address().port, host: "127.0.0.1", ca: server.ca });
      onTestFinished(() => socket.destroy());
      await once(socket.on("error", () => {}).setNoDelay(), "secureConnect");
      socket.write(server.head("GET", "/health"));
      await once(socket, "data");
      socket.destroy();
      back.write(Buffer.concat([Buffer.from("1703030020", "hex"), Buffer.alloc(32)]));
      await until(() => back.destroyed, "the server to close");
    });
  },
  targetsNamed("node", "node-wire", "bun-wire", "deno-wire"),
);
