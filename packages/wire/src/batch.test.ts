import { reply } from "@wirebin/core";
import { expect, test } from "vitest";
import { Batch } from "./batch.ts";
import { FakeClient, parseReplies } from "./test-support/fake-client.ts";

const get = (path) => `GET ${path} HTTP/1.1\r\nHost: h\r\n\r\n`;
const bodiesOf = (client) => parseReplies(client.received).replies.map(({ body }) => body);

/** A port whose turn ends when the test says so. `seen` has each request, with how many replies were out by then. */
function port() {
  const tasks = [];
  const batch = new Batch((task) => tasks.push(task));
  const clients = [];
  const seen = [];
  const handle = ({ target }) => {
    seen.push(`${target} after ${clients.flatMap(bodiesOf).length}`);
    return reply(target);
  };
  const arrive = (text) => {
    const client = new FakeClient({ batch, handle }).send(text);
    clients.push(client);
    client.deliver();
    return client;
  };
  return { arrive, seen, endTurn: () => tasks.splice(0).map((task) => task()) };
}

test("the requests of one turn are all answered before a reply is written", () => {
  const { arrive, seen, endTurn } = port();
  const clients = [arrive(get("/a") + get("/pipelined")), arrive(get("/b"))];
  expect(seen).toEqual([]);
  endTurn();
  expect(seen).toEqual(["/a after 0", "/b after 0", "/pipelined after 1"]);
  expect(clients.map(bodiesOf)).toEqual([["/a", "/pipelined"], ["/b"]]);
});

test("a batch of 64 does not wait for the end of the turn", () => {
  const { arrive } = port();
  const clients = Array.from({ length: 65 }, () => arrive(get("/")));
  expect(clients.flatMap(bodiesOf)).toHaveLength(64);
});

test("a request is still handled if its connection closes in the same turn", () => {
  const { arrive, seen, endTurn } = port();
  arrive(get("/a")).close();
  endTurn();
  expect(seen).toEqual(["/a after 0"]);
});

test("a held reply that the client does not read holds up its next request", () => {
  const { arrive, endTurn } = port();
  const client = Object.assign(arrive(get("/a") + get("/b")), { isSlow: true });
  endTurn();
  expect(bodiesOf(client)).toEqual(["/a"]);
  client.drain();
  expect(bodiesOf(client)).toEqual(["/a", "/b"]);
});
