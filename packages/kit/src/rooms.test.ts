import { expect, test, vi } from "vitest";
import { Rooms } from "./rooms.ts";

test("a broadcast reaches the members, and a closed socket is in no room", () => {
  const rooms = new Rooms();
  const [ann, bob] = ["ann", "bob"].map((id) => ({ id, send: vi.fn() }));
  for (const socket of [ann, bob, bob]) rooms.join("r", socket);
  rooms.broadcast("r", "1", { except: ann });
  rooms.forget(bob);
  rooms.join("r", bob);
  rooms.broadcast("r", "2");
  expect([ann.send.mock.calls, bob.send.mock.calls, rooms.members("r")]).toEqual([[["2"]], [["1"]], [ann]]);
});

test("a socket's rooms are limited", () => {
  const [rooms, socket] = [new Rooms(), {}];
  for (let room = 0; room < 1000; room++) rooms.join(String(room), socket);
  expect(() => rooms.join("more", socket)).toThrow("1000 rooms");
});
