import { Type } from "@sinclair/typebox";
import { describeRequest, type Socket, stringify } from "@wirebin/core";
import { clock, defineModule, gateway, type Module, provide, token } from "@wirebin/kit";

/** A room exists while it has members. */
const rooms = token<Map<string, Set<Socket>>>("rooms");

const echo = gateway({
  path: "/ws",
  summary: "A WebSocket that echoes each message",
  input: {
    query: Type.Object({
      hello: Type.Optional(Type.String({ description: "1 sends the handshake's echo first" })),
    }),
  },
  needs: { clock },
  async open(socket, { request, query }, { clock }) {
    if (query.hello === "1" || query.hello === "true")
      socket.send(stringify(await describeRequest(request, clock.now())));
  },
  message: (socket, data) => socket.send(data),
});

const room = gateway({
  path: "/ws/rooms/:name",
  summary: "A WebSocket that sends each message to all in the room",
  input: { params: Type.Object({ name: Type.String({ maxLength: 200 }) }) },
  needs: { rooms },
  open(socket, { params: { name } }, { rooms }) {
    rooms.set(name, (rooms.get(name) ?? new Set<Socket>()).add(socket));
  },
  message(_socket, data, { params }, { rooms }) {
    for (const member of rooms.get(params.name) ?? []) member.send(data);
  },
  close(socket, _closing, { params: { name } }, { rooms }) {
    const members = rooms.get(name);
    if (members?.delete(socket) && members.size === 0) rooms.delete(name);
  },
});

export const socketsModule: Module = defineModule({
  name: "websocket",
  providers: [provide(rooms, { create: () => new Map() })],
  endpoints: [echo, room],
});
