import { describe, expect, test } from "vitest";
import { launcher } from "./support/suite.ts";
import { openSocket } from "./support/websocket.ts";
import { checkoutRuntimes } from "./targets.ts";

// The example imports the checkout's own package, so this says nothing about another target.
describe.each(checkoutRuntimes)("the kit's example [%s]", (name, runtime) => {
  const example = (file) => launcher({ name, command: `${runtime} docs/examples/kit/${file}` });

  test("serves its endpoints beside the built-in ones", async () => {
    const server = await example("main.ts").serve();
    const as = (user, more = {}) => ({ "X-User": user, ...more });
    expect((await server.send("/health")).json.runtime).toBe(name);
    expect((await server.send("/notes")).status).toBe(401);

    const note = (text) =>
      server.send("/notes", { headers: as("u"), type: "application/json", body: JSON.stringify({ text }) });
    expect(await note(" hi ")).toMatchObject({
      status: 201,
      json: { id: 1, by: "u" },
      headers: { "server-timing": expect.any(String) },
    });
    expect((await note("  ")).json.issues).toMatchObject([{ in: "body", path: "text", code: "minLength" }]);
    expect((await server.send("/notes?size=51", { headers: as("u") })).json.issues).toMatchObject([
      { code: "maximum" },
    ]);

    const put = (headers) =>
      server.send("/notes/0", {
        method: "PUT",
        headers,
        type: "application/x-www-form-urlencoded",
        body: "text=new",
      });
    const id = crypto.randomUUID();
    expect((await put(as("u"))).status).toBe(403);
    expect((await put(as("root", { "x-request-id": "1" }))).json.issues).toMatchObject([
      { in: "header", code: "format" },
    ]);
    expect((await put(as("root", { "x-request-id": id }))).json).toEqual({ id: 0, request: id });
    expect((await server.send("/notes", { headers: as("u") })).json).toEqual({ notes: ["new", "hi"] });
    expect((await server.send("/openapi.json")).json.paths["/notes"].get.parameters[0].schema.maximum).toBe(
      50,
    );
    await expect(openSocket(server, "/notes/live")).rejects.toThrow("401");
    expect(await (await openSocket(server, "/notes/live", [], as("u"))).next()).toBe("hello u");
    await server.stop();
    expect(server.program.stderr).toContain("notes at stop: 2");
  });

  test("a program's endpoints replace built-in ones, and its mistakes are named", async () => {
    const server = await launcher({ name, command: `${runtime} tests/kit-program.mjs` }).serve([
      "--token",
      "t0ken",
    ]);
    const headers = { "X-Wirebin-Token": "t0ken" };
    const texts = ["/", "/json", "/missing"].map(async (path) => (await server.send(path, { headers })).text);
    expect(await Promise.all(texts)).toEqual(["my index", '["hi"]\n', '{"error":"No such thing"}\n']);
    expect([(await server.send("/health")).json, (await server.send("/closed")).status]).toEqual([
      { mine: true },
      401,
    ]);

    const connection = server.connect().write(server.head("GET", "/port", headers));
    expect((await connection.answer()).json).toBe(connection.socket.localPort);
    connection.close();

    expect((await server.send("/forgetful", { headers })).status).toBe(500);
    await server.program.announced(/(Middleware of endpoint \/forgetful returned nothing)/);

    const [ann, bob] = [
      await openSocket(server, "/chat", [], headers),
      await openSocket(server, "/chat", [], headers),
    ];
    expect(new Set([await ann.next(), await bob.next()]).size).toBe(2);
    const guest = await openSocket(server, "/ws/rooms/lobby", [], headers);
    guest.socket.send("from the guest");
    expect([await ann.next(), await bob.next(), await guest.next()]).toEqual(Array(3).fill("from the guest"));
    ann.socket.send("from ann");
    expect([await bob.next(), await guest.next()]).toEqual(["from ann", "from ann"]);
  });

  test("answers without a socket", async () => {
    expect(await example("without-socket.ts").run([])).toMatchObject({
      code: 0,
      stdout: '200 {"notes":["a","b"]}\n',
    });
  });
});
