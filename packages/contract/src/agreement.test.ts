import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { multipart } from "./support/client.ts";
import { Server } from "./support/suite.ts";
import { targets } from "./targets.ts";

if (targets.length > 1)
  describe("the targets agree, byte for byte", () => {
    const servers = targets.map(() => new Server());
    beforeAll(() => Promise.all(servers.map((server, index) => server.start(targets[index]))).then(() => {}));
    afterAll(() => Promise.all(servers.map((server) => server.stop())));

    test.each([
      [
        "/echo/a%20b?x=1&x=%zz&__proto__=p",
        { headers: { B: ["1", "2"], a: "\xc3\xa9", Cookie: "k=v; bare" } },
      ],
      ["/echo", { type: "application/json", body: '{"a":[1,2.50,{}],\n"b" 1}' }],
      ["/echo", { type: "application/json; charset=shift_jis", body: Buffer.from("2282a022", "hex") }],
      ["/echo", { type: "application/json; charset=koi8-r", body: Buffer.from("22c122", "hex") }],
      ["/echo", multipart(['name="a"', "1"], ['name="f"; filename=""', ""])],
      ["/headers", { headers: { Accept: "text/html" } }],
      ...[
        "/ip",
        "/ip/",
        "/ip//",
        "//ip",
        "/IP",
        "/status/",
        "/status//",
        "/status/200/",
        "/status/2%30%30",
        "/status/1e9",
      ].map((path) => [path, {}]),
      ["/health", { method: "DELETE" }],
      ["/openapi.json", {}],
    ])("on %s %#", async (target, sent) => {
      const answers = servers.map(async (server) => {
        const { status, headers, text } = await server.send(target, {
          ...sent,
          headers: { Host: "same", ...sent.headers },
        });
        const { date: _date, connection: _connection, "keep-alive": _keepAlive, ...stable } = headers;
        if (await server.isBlindTo("added_reply_headers")) delete stable.vary;
        // Each engine has its own list, which also counts towards the length.
        const mayDiffer = /,"may_differ":\[[^\]]*\]/.exec(text)?.[0] ?? "";
        if (mayDiffer) stable["content-length"] = String(Number(stable["content-length"]) - mayDiffer.length);
        return { status, stable, text: text.replace(mayDiffer, "").replace(/"timestamp":"[^"]+"/, "") };
      });
      const [first, ...others] = await Promise.all(answers);
      for (const other of others) expect(other).toEqual(first);
    });
  });
