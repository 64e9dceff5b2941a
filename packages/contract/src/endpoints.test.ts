import { Validator } from "@seriousme/openapi-schema-validator";
import * as schemas from "@wirebin/core/schemas";
import { expect, test } from "vitest";
import { eachServer, fitting } from "./support/suite.ts";

eachServer("endpoints", [], (server) => {
  test("/health", async () => {
    expect(fitting(schemas.HealthSchema, (await server.send("/health")).json).version).toMatch(
      /^\d+\.\d+\.\d+/,
    );
  });

  test("/ lists the endpoints", async () => {
    const { endpoints } = fitting(schemas.IndexSchema, (await server.send("/")).json);
    expect(endpoints).toContainEqual({
      methods: ["ANY"],
      path: `${server.prefix}/echo/*`,
      summary: expect.any(String),
    });
  });

  test("/ is a page for a browser, in which the visitor's text stays text", async () => {
    const headers = { Accept: "text/html", "X-Forwarded-For": "<img src=x>", Host: "a';<b>" };
    const page = await server.send("/", { headers });
    expect(page.headers["content-type"]).toContain("text/html");
    expect(page.headers["content-security-policy"]).toContain("default-src 'none'");
    expect(page.text).toContain("&#60;img src=x&#62;");
    expect(page.text).not.toContain("<img src=x>");
  });

  test("/headers", async () => {
    const { json } = await server.send("/headers", { headers: { "X-A": ["1", "2"] } });
    expect(fitting(schemas.HeadersReplySchema, json).headers["x-a"]).toBe("1, 2");
  });

  test.each([
    [
      { "X-Forwarded-For": " 203.0.113.1 , 10.0.0.1", "X-Real-IP": "r" },
      "203.0.113.1",
      "x-forwarded-for",
      ["203.0.113.1", "10.0.0.1"],
    ],
    [{ "X-Forwarded-For": ["a", "b"] }, "a", "x-forwarded-for", ["a", "b"]],
    [{ "X-Forwarded-For": ", b", "X-Real-IP": "203.0.113.2" }, "203.0.113.2", "x-real-ip", ["", "b"]],
    [{ "X-Forwarded-For": "" }, undefined, "peer", []],
  ])("/ip with %j", async (headers, ip, source, forwarded_for) => {
    const shown = fitting(schemas.IpSchema, (await server.send("/ip", { headers })).json);
    expect(shown).toEqual({
      ip: ip ?? shown.peer_ip,
      source,
      forwarded_for,
      peer_ip: expect.not.stringContaining("::ffff:"),
    });
  });

  test("/uuid", async () => {
    const { uuid } = fitting(schemas.UuidSchema, (await server.send("/uuid")).json);
    expect(uuid).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    expect((await server.send("/uuid")).json.uuid).not.toBe(uuid);
  });

  test.each([200, 299, 301, 404, 418, 500, 599])("/status/%i", async (code) => {
    expect((await server.send(`/status/${code}`, { method: "PUT", body: "unread" })).status).toBe(code);
  });

  test.each([204, 205, 304])("/status/%i has no body, and the connection goes on", async (code) => {
    const connection = server.connect();
    const first = await connection.write(server.head("GET", `/status/${code}`)).answer();
    expect([first.status, first.text]).toEqual([code, ""]);
    await connection
      .write(server.head("GET", "/health"))
      .answer()
      .then(({ status }) => expect(status).toBe(200));
    connection.close();
  });

  test("/delay waits at least that long", async () => {
    const started = performance.now();
    const { json } = await server.send("/delay/150", { method: "DELETE" });
    expect(fitting(schemas.DelaySchema, json)).toEqual({ delayed_ms: 150 });
    expect(performance.now() - started).toBeGreaterThanOrEqual(150);
  });

  test.each([
    [0, 0, undefined],
    [1000, 1000, undefined],
    [99_999_999_999, 10_485_760, "10485760"],
  ])("/bytes/%i", async (asked, given, capped) => {
    const { bytes, headers } = await server.send(`/bytes/${asked}`);
    expect([bytes.length, headers["content-length"], headers["x-wirebin-capped"]]).toEqual([
      given,
      `${given}`,
      capped,
    ]);
    expect(new Set(bytes.subarray(-1000)).size).toBeGreaterThanOrEqual(Math.min(given, 200));
  });

  test("/openapi.json is valid OpenAPI 3.1, with every endpoint", async () => {
    const { json } = await server.send("/openapi.json");
    const validator = new Validator();
    expect([await validator.validate(json), validator.version]).toEqual([{ valid: true }, "3.1"]);
    const paths = new Set((await server.send("/")).json.endpoints.map(({ path }) => path));
    expect(Object.keys(json.paths)).toHaveLength(paths.size);
    expect(json.paths[`${server.prefix}/delay/{ms}`].post.parameters[0]).toMatchObject({
      name: "ms",
      schema: { type: "integer" },
    });
  });

  test("/openapi.json describes every parameter, also those that no schema checks", async () => {
    const { paths } = (await server.send("/openapi.json")).json;
    const all = Object.entries(paths).flatMap(([path, operations]) =>
      Object.values(operations)
        .flatMap(({ parameters }) => parameters)
        .map(({ name, description }) => [`${path.slice(server.prefix.length)} ${name}`, description]),
    );
    expect(all.filter(([, description]) => !description)).toEqual([]);
    expect(all.map(([name]) => name)).toEqual(
      expect.arrayContaining([
        "/echo wirebin_status",
        "/echo X-Wirebin-Fault",
        "/redirect/{n} absolute",
        "/digest-auth/{qop}/{user}/{passwd} require-cookie",
        "/bins/{id} X-Wirebin-Key",
        "/response-headers *",
      ]),
    );
  });

  test.each(["/", "/health", "/uuid", "/bytes/77", "/status/404", "/delay/1", "/openapi.json"])(
    "HEAD %s",
    async (path) => {
      const connection = server.connect();
      const head = await connection.write(server.head("HEAD", path)).answer("HEAD");
      const get = await connection.write(server.head("GET", path)).answer();
      connection.close();
      const facts = ({ status, headers }) => [status, headers["content-type"], headers["content-length"]];
      expect(facts(head)).toEqual(facts(get));
    },
  );

  test.each(["/nope", "/echoes", "/status", "/health/x", "/%68ealth"])("%s is a 404", async (path) => {
    const { status, json } = await server.send(path);
    expect([status, fitting(schemas.ErrorSchema, json).error]).toEqual([
      404,
      `No endpoint at ${server.prefix}${path}`,
    ]);
  });

  test("a wrong method is a 405 with Allow", async () => {
    const { status, headers, json } = await server.send("/uuid", { method: "POST" });
    expect([status, headers.allow]).toEqual([405, "GET, HEAD"]);
    fitting(schemas.ErrorSchema, json);
  });

  test.each([
    ["/status/abc", "code", "type"],
    ["/status/99", "code", "minimum"],
    ["/status/600", "code", "maximum"],
    ["/status/%FF", "code", "type"],
    ["/delay/-1", "ms", "minimum"],
    ["/delay/1.5", "ms", "type"],
    ["/bytes/0x10", "n", "type"],
  ])("%s is a 400", async (target, path, code) => {
    const { status, json } = await server.send(target);
    expect([status, fitting(schemas.ErrorSchema, json).issues]).toMatchObject([
      400,
      [{ in: "path", path, code }],
    ]);
  });
});
