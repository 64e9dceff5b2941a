// What Debian's proxies do on their default settings. `UPDATE_DOCS=1` writes the results into the reference.
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Client } from "../support/client.ts";
import { targetsNamed } from "../support/expected.ts";
import { probe } from "../support/probe.ts";
import { startProxy } from "../support/proxies.ts";
import { eachServer, launcher } from "../support/suite.ts";
import { ROOT } from "../targets.ts";

const PAGE = `${ROOT}docs/reference/probe.md`;
const TABLE = /(?<=<!-- Written by probe-defaults.test.ts -->\n)(\|.*\n)*/;
const PROXIES = { nginx: "nginx", haproxy: "HAProxy", caddy: "Caddy", apache: "Apache", varnish: "Varnish" };

function cell({ outcome, value, received }) {
  if (outcome === "ok") return "";
  if (value) return value < 2 ** 20 ? `${Math.round(value / 1024)} KiB` : `${value / 2 ** 20} MiB`;
  return outcome === "refused" && received.status ? `refused, ${received.status}` : outcome;
}

eachServer(
  "Debian's proxies",
  ["--log", "off"],
  (server, target) => {
    const { run, serve } = launcher(target);

    test("are recognised, and do what the reference's table says", async () => {
      const runs = [];
      for (const name of Object.keys(PROXIES)) {
        runs.push(await probe(run, await startProxy(name, [server.url])));
        expect(runs.at(-1).backend.proxies).toEqual([name]);
        expect(
          runs
            .at(-1)
            .ids("skipped")
            .filter((id) => !id.endsWith("_timeout")),
        ).toEqual([]);
      }
      const ids = Object.keys(runs[0].results).filter((id) =>
        runs.some((each) => each.ids("changed", "refused").includes(id)),
      );
      const rows = [
        ["check", ...Object.values(PROXIES)],
        Array(runs.length + 1).fill("---"),
        ...ids.map((id) => [`\`${id}\``, ...runs.map(({ results }) => cell(results[id]))]),
      ];
      const table = rows.map((row) => `| ${row.join(" | ")} |\n`).join("");
      if (process.env.UPDATE_DOCS) writeFileSync(PAGE, readFileSync(PAGE, "utf8").replace(TABLE, table));
      expect(TABLE.exec(readFileSync(PAGE, "utf8"))?.[0]).toBe(table);
    }, 180_000);

    test.each(["nginx", "haproxy", "caddy"])(
      "replicas behind %s bring no finding that one server does not",
      async (name) => {
        const replicas = [server.url, (await serve()).url, (await serve()).url];
        const one = await probe(run, await startProxy(name, [server.url]));
        const url = await startProxy(name, replicas);
        const several = await probe(run, url);
        // nginx shuns each replica whose reply's head it has refused.
        const unmeasured = name === "nginx" ? ["max_reply_header"] : [];
        expect(several.ids("changed", "refused")).toEqual(
          one.ids("changed", "refused").filter((id) => !unmeasured.includes(id)),
        );
        expect(several.ids("skipped")).toEqual([...unmeasured, ...one.ids("skipped")]);
        expect(several.backend.replicas).toBe(3);
        expect((await new Client(url).send("/health")).status).toBe(200);
      },
    );

    test("a POST that nginx sends to a second replica is seen, though it shuns the first", async () => {
      const url = await startProxy("nginx", [server.url, (await serve()).url], {
        route: "proxy_next_upstream error http_500 non_idempotent;",
      });
      expect((await probe(run, url, ["--only", "error_body,post_retry"])).results.post_retry.outcome).toBe(
        "changed",
      );
    });

    test("a rate limit that answers with 503 slows the probe down, and changes no result", async () => {
      const flags = ["--only", "header_underscore,methods,max_body,max_header,caching"];
      const limited = {
        http: "limit_req_zone $server_port zone=all:1m rate=20r/s;",
        route: "limit_req zone=all;",
      };
      const expected = await probe(run, await startProxy("nginx", [server.url]), flags);
      const found = await probe(run, await startProxy("nginx", [server.url], limited), flags);
      expect(found.results).toEqual(expected.results);
      // A machine that stalls for a second is noise too, and is rightly listed beside it.
      expect(found.backend.noise).toContain("503");
    });

    test("TLS and HTTP/2 are seen on the client's side, and HTTP/2 on the app's", async () => {
      const secure = await probe(
        run,
        await startProxy("nginx", [server.url], { tls: true, outer: "ssl_protocols TLSv1.2;" }),
        ["-k", "--only", "client_protocols"],
      );
      expect(secure.results.client_protocols.received).toEqual({
        tls: true,
        tls_version: "TLSv1.2",
        http2: true,
      });
      const { results, ids } = await probe(
        run,
        await startProxy("caddy", [server.url], { upstream: "transport http {\n versions h2c\n }" }),
      );
      expect(results.upstream_protocol.received).toEqual({ version: "HTTP/2", tls: false });
      expect(ids("refused")).toEqual(["websocket"]);
    });
  },
  targetsNamed("node-wire"),
);
