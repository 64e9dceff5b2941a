import { EchoSchema } from "@wirebin/core/schemas";
import { expect, test } from "vitest";
import { eachServer, fitting, sampled } from "./support/suite.ts";
import { openSocket } from "./support/websocket.ts";

const handshake = {
  Connection: "Upgrade",
  Upgrade: "websocket",
  "Sec-WebSocket-Version": "13",
  "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
};

eachServer("WebSocket", [], (server) => {
  test("/ws echoes text, binary and the close code, and takes the first subprotocol", async () => {
    const { socket, next, closed } = await openSocket(server, "/ws", ["b", "a"]);
    const sent = ["é", "", Buffer.from([255, 0]), "x".repeat(2 ** 20)];
    for (const message of sent) socket.send(message);
    for (const message of sent) expect(await next()).toEqual(message);
    socket.close(4321, "done");
    expect([socket.protocol, await closed]).toEqual(["b", 4321]);
  });

  test("?hello=1 sends the handshake's echo first", async () => {
    const { socket, next } = await openSocket(server, "/ws?hello=1", [], { "X-A": "1" });
    socket.send("after");
    expect(fitting(EchoSchema, JSON.parse(await next()))).toMatchObject({
      headers: { "x-a": "1" },
      peer_ip: expect.any(String),
    });
    expect(await next()).toBe("after");
  });

  test("a room hears its own members only", async () => {
    const room = `/ws/rooms/${crypto.randomUUID()}`;
    const [a, b, other] = [
      await openSocket(server, room),
      await openSocket(server, room),
      await openSocket(server, `${room}x`),
    ];
    a.socket.send("hi");
    expect([await a.next(), await b.next()]).toEqual(["hi", "hi"]);
    other.socket.send("alone");
    expect(await other.next()).toBe("alone");
  });

  test("a message past the limit closes with 1009", async () => {
    const { socket, closed } = await openSocket(server, "/ws");
    socket.send("é".repeat(2 ** 19 + 1));
    expect(await closed).toBe(1009);
  });

  test("a client that does not read is closed, and the room goes on", async () => {
    const room = `/ws/rooms/${crypto.randomUUID()}`;
    const [slow, sender] = [await openSocket(server, room), await openSocket(server, room)];
    let received = 0;
    slow.socket.on("message", () => received++).pause();
    for (let count = 0; count < 50; count++) {
      sender.socket.send(Buffer.alloc(2 ** 20));
      await sender.next();
    }
    slow.socket.resume();
    // The close frame waits behind the backlog, and Node drops it after 2 s. A unit test has its code.
    await slow.closed;
    expect(received).toBeLessThan(50);
    sender.socket.send("still here");
    expect(await sender.next()).toBe("still here");
  });

  test("what is no handshake, or goes elsewhere, is plain HTTP", async () => {
    expect((await server.send("/ws")).status).toBe(426);
    expect((await server.send("/ws", { headers: { ...handshake, "Sec-WebSocket-Key": "x" } })).status).toBe(
      400,
    );
    expect((await server.send("/echo", { headers: handshake })).json.headers.upgrade).toBe("websocket");
    expect((await server.send("/stream-bytes/5000000", { headers: handshake })).bytes.length).toBe(5_000_000);
  });
});

sampled.eachCommand("WebSocket", ({ serve }) => {
  test("a shutdown closes with 1001, and does not wait for a silent client", async () => {
    const server = await serve(["--shutdown-timeout", "20"]);
    const { closed } = await openSocket(server, "/ws");
    await server
      .connect()
      .write(server.head("GET", "/ws", handshake))
      .answer();
    server.program.child.kill("SIGTERM");
    expect([await closed, await server.program.exited]).toEqual([1001, 0]);
    expect([server.program.stdout, server.program.stderr]).toEqual([
      expect.stringContaining("/ws 101"),
      expect.not.stringContaining("cutting"),
    ]);
  });
});
