import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { send } from "./send.ts";

async function sendTo(onRequest: (socket: Socket) => void, body = new Uint8Array()) {
  const server = createServer((socket) => socket.on("error", () => {}).once("data", () => onRequest(socket)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const url = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  return send({ method: "POST", target: "/", headers: [], body, differences: [] }, { url, connect: {} });
}

test("a target that acknowledges early still gets the whole body", async () => {
  const body = new Uint8Array(8_000_000);
  body[body.length - 1] = 1;
  let lastByte: Promise<unknown> | undefined;
  const outcome = await sendTo((socket) => {
    socket.write("HTTP/1.1 204 No Content\r\n\r\n");
    lastByte = socket.toArray().then((chunks) => chunks.at(-1)?.at(-1));
  }, body);
  expect([outcome, await lastByte]).toMatchObject([{ status: 204 }, 1]);
});

test("a reply that never ends still counts", async () => {
  const outcome = await sendTo((socket) => socket.write("HTTP/1.1 500 Oops\r\n\r\nstart"));
  expect(outcome).toMatchObject({ kind: "answered", status: 500, body: "start" });
});

test("a closed connection is worth another try, but another protocol is not", async () => {
  const outcomes = [await sendTo((socket) => socket.end()), await sendTo((socket) => socket.end("-ERR\r\n"))];
  expect(outcomes.map(({ kind }) => kind)).toEqual(["cut", "unanswered"]);
});
