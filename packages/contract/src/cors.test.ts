import { expect, test } from "vitest";
import { eachServer } from "./support/suite.ts";

const Origin = "https://app.example";
const preflight = {
  method: "OPTIONS",
  headers: {
    Origin,
    "Access-Control-Request-Method": "PUT",
    "Access-Control-Request-Headers": "authorization,x-a",
  },
};
const corsOf = ({ lines }) =>
  Object.fromEntries(
    lines
      .filter(([name]) => name.startsWith("access-control-"))
      .map(([name, value]) => [name.slice(15), value]),
  );

eachServer("CORS by default", [], (server) => {
  test.each(["/echo", "/nope", "/status/abc"])("%s allows all, without credentials", async (path) => {
    expect(corsOf(await server.send(path, { headers: { Origin } }))).toEqual({
      "allow-origin": "*",
      "expose-headers": "*",
    });
  });

  test("a preflight to /echo succeeds and is echoed", async () => {
    const answer = await server.send("/echo", preflight);
    expect([answer.status, answer.json.method]).toEqual([200, "OPTIONS"]);
    expect(corsOf(answer)).toMatchObject({
      "allow-origin": "*",
      "allow-methods": "PUT",
      "allow-headers": "authorization,x-a",
    });
  });

  test.each(["/status/500", "/uuid", "/delay/30000"])("a preflight to %s succeeds", async (path) => {
    expect((await server.send(path, preflight)).status).toBe(204);
  });
});

eachServer("--cors with origins", ["--cors", `${Origin},http://localhost:3000`], (server) => {
  test("a listed origin may send credentials", async () => {
    const answer = await server.send("/echo", preflight);
    expect(corsOf(answer)).toMatchObject({
      "allow-origin": Origin,
      "allow-credentials": "true",
      "allow-methods": "PUT",
    });
    expect(answer.headers.vary).toContain("Origin");
  });

  test("another origin gets nothing", async () => {
    expect(corsOf(await server.send("/echo", { headers: { Origin: `${Origin}.evil.example` } }))).toEqual({});
  });
});

eachServer("--cors off", ["--cors", "off"], (server) => {
  test("sends no CORS header", async () => {
    expect(corsOf(await server.send("/echo", preflight))).toEqual({});
  });
});
