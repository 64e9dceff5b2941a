import { Type } from "@sinclair/typebox";
import { describeRequest, stringify } from "@wirebin/core";
import { clock, defineModule, gateway, type Module, rooms } from "@wirebin/kit";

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
  input: {
    params: Type.Object({
      name: Type.String({ maxLength: 200, description: "Any name; those who use the same one share a room" }),
    }),
  },
  needs: { rooms },
  open: (socket, { params }, { rooms }) => rooms.join(params.name, socket),
  message: (_socket, data, { params }, { rooms }) => rooms.broadcast(params.name, data),
});

export const socketsModule: Module = defineModule({
  name: "websocket",
  endpoints: [echo, room],
});
