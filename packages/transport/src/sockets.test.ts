import { expect, test, vi } from "vitest";
import { Sockets } from "./sockets.ts";

test("a client whose backlog passes the limit is closed with 1008", async () => {
  const sockets = new Sockets(1024, console.error);
  const native = { send: vi.fn(), close: vi.fn(), buffered: vi.fn() };
  const socket = await new Promise((open) => sockets.connect({ open }, native));
  native.buffered.mockReturnValue(sockets.maxBacklogBytes);
  socket.send("fits");
  native.buffered.mockReturnValue(sockets.maxBacklogBytes + 1);
  socket.send("does not fit");
  expect(native.send.mock.calls).toEqual([["fits"]]);
  expect(native.close.mock.calls).toEqual([[1008, "The client reads too slowly"]]);
});
