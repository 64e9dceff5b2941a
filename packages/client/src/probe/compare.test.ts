import { expect, test } from "vitest";
import { compareReports } from "./compare.ts";

const limit = (outcome, value) => ({ outcome, value });
const got = (received) => ({ outcome: "changed", received });

test.each([
  ["same", "host", got({ host: "replaced", address: "a:1" }), got({ host: "replaced", address: "b:2" })],
  ["different", "query", got("?a"), got("?b")],
  ["different", "headers_added", got(["via"]), got(["via", "x-real-ip"])],
  ["different", "websocket", { outcome: "ok" }, { outcome: "refused" }],
  ["same", "client_protocols", got({ tls_version: null }), got({ tls_version: "TLSv1.3" })],
  ["same", "max_header", limit("refused", 8160), limit("refused", 8300)],
  ["different", "max_header", limit("refused", 8192), limit("refused", 9000)],
  ["same", "reply_timeout", limit("refused", 2), limit("refused", 2.4)],
  ["different", "reply_timeout", limit("refused", 15), limit("refused", 20)],
  ["same", "max_body", limit("ok", 1e6), limit("ok", 64e6)],
  ["different", "max_body", limit("ok", 64e6), limit("refused", 1e6)],
  ["unknown", "reply_timeout", limit("ok", 30), limit("refused", 60)],
  ["unknown", "trailers", { outcome: "skipped" }, got(null)],
])("%s: %s, %j and %j", (relation, id, a, b) => {
  for (const sides of [
    [a, b],
    [b, a],
  ]) {
    const { same, differences, not_compared } = compareReports(
      ...sides.map((result) => ({ results: [{ id, ...result }] })),
    );
    expect({ same, different: differences.length, unknown: not_compared.length }).toEqual({
      same: 0,
      different: 0,
      unknown: 0,
      [relation]: 1,
    });
  }
});
