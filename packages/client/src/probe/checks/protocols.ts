// What the proxy speaks on each of its sides.
import { base64, concatBytes, utf8Bytes } from "@wirebin/core";
import { type Connection, jsonIn } from "../../http/connection.ts";
import type { Field } from "../../http/reply-reader.ts";
import { type Check, onNativeEngine } from "../check.ts";
import { changed, Inconclusive, ok, Refused, refused, skipped } from "../verdict.ts";

const MESSAGE = "probe";
const FINAL_TEXT_FRAME = 0x81;
const IS_MASKED = 0x80;
/** So many chances to reuse a connection have to be missed, and twice as many if requests fail by chance. */
const MISSED_CHANCES = 4;
const MAX_REUSE_REQUESTS = 60;
const MAX_HANDSHAKES = 3;

export const websocket: Check = {
  id: "websocket",
  subject: "WebSocket handshakes",
  isSerious: true,
  async run(prober) {
    const random = (count: number): Uint8Array => crypto.getRandomValues(new Uint8Array(count));
    const mask = random(4);
    const payload = utf8Bytes(MESSAGE).map((byte, at) => byte ^ (mask[at % 4] as number));
    const frame = concatBytes([Uint8Array.of(FINAL_TEXT_FRAME, IS_MASKED | payload.length), mask, payload]);
    const headers: Field[] = [
      ["Connection", "Upgrade"],
      ["Upgrade", "websocket"],
      ["Sec-WebSocket-Version", "13"],
      ["Sec-WebSocket-Key", base64(random(16))],
    ];
    try {
      await prober.insist({
        ask: { route: "/ws", headers, afterUpgrade: { bytes: frame, echo: MESSAGE } },
        passes: ({ status, body }) => status === 101 && body.includes(MESSAGE),
      });
      return ok("WebSocket messages pass in both directions");
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      const received = { status: error.answer.status };
      if (received.status === 101)
        return refused("WebSocket handshakes pass, but messages do not", { received, cause: "messages" });
      // Our own 426 means that the request arrived, but no longer as a handshake.
      const reason: unknown = Object(jsonIn(error.answer)).error;
      if (received.status === 426 && String(reason).includes("WebSocket"))
        return refused("WebSocket handshakes lose Upgrade", { received });
      throw error;
    }
  },
};

export const clientProtocols: Check = {
  id: "client_protocols",
  subject: "Connections",
  async run({ sender }) {
    if (sender.site.url.protocol === "http:")
      return ok("Clients connect without TLS, by HTTP/1.1", { received: { tls: false } });
    let cause: string | undefined;
    for (let count = 0; count < MAX_HANDSHAKES; count++) {
      const connection = sender.open(["h2", "http/1.1"]);
      cause = await connection.opening;
      const { version, alpn } = cause ? { version: null, alpn: null } : connection.tls();
      connection.close();
      if (cause) continue;
      const received = { tls: true, tls_version: version, http2: alpn === "h2" };
      return ok(
        `Clients get ${version ?? "TLS"} and ${received.http2 ? "HTTP/2" : "HTTP/1.1, but no HTTP/2"}`,
        { received },
      );
    }
    return skipped(`A handshake that offers HTTP/2 fails (${cause})`);
  },
};

export const upstreamProtocol: Check = {
  id: "upstream_protocol",
  subject: "Requests",
  async run({ first: { report } }) {
    if (!report.http_version) return skipped(onNativeEngine("cannot see the HTTP version"));
    const received = { version: report.http_version, tls: report.scheme === "https" };
    const summary = `Requests reach the app by ${received.version}${received.tls ? " and TLS" : ""}`;
    return (received.version === "HTTP/1.0" ? changed : ok)(summary, { sent: "HTTP/1.1", received });
  },
};

/** All on one connection of ours, since some proxies reuse theirs only within one client's. */
export const upstreamReuse: Check = {
  id: "upstream_reuse",
  subject: "Requests",
  async run(prober) {
    let connection: Connection | undefined;
    try {
      const visited = new Set<string>();
      let missed = 0;
      for (let count = 0; count < MAX_REUSE_REQUESTS; count++) {
        if (!connection?.isOpen) connection = prober.sender.open();
        const { report } = await prober.send({}, connection);
        // What broke may have been the connection that the proxy would have reused.
        if (!report) visited.clear();
        else if (report.request === undefined)
          return skipped(onNativeEngine("cannot tell connections apart"));
        else if (report.request > 1) return ok("Connections to the app are reused");
        else if (!visited.has(report.server.instance)) visited.add(report.server.instance);
        else if (++missed >= (prober.isNoisy ? 2 : 1) * MISSED_CHANCES)
          return changed("Each request gets a new connection to the app");
      }
      throw new Inconclusive("Too few requests in a row reached the same replica");
    } finally {
      connection?.close();
    }
  },
};
