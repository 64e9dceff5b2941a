// A user's program that meets the built-in routes and makes the usual mistakes.
import { defineModule, endpoint, gateway, HttpError, provide, rooms, serve, token } from "wirebin";

class Missing extends Error {}
const greeting = token("greeting");
const at = (path, handle, more) => endpoint({ path, handle, ...more });

const endpoints = [
  at("/", () => "my index"),
  at("/health", () => ({ mine: true }), { policy: { isOpen: true } }),
  at("/json", (_context, { greeting }) => [greeting], { needs: { greeting } }),
  at("/closed", () => "secret", { meta: { isOpen: true } }),
  at("/port", ({ request }) => request.peerPort),
  at("/forgetful", () => "never", { middleware: [async (_request, next) => void (await next())] }),
  at("/missing", () => Promise.reject(new Missing("No such thing"))),
  gateway({
    path: "/chat",
    needs: { rooms },
    open(socket, _context, { rooms }) {
      rooms.join("lobby", socket);
      socket.send(socket.id);
    },
    message: (socket, data, _context, { rooms }) => rooms.broadcast("lobby", data, { except: socket }),
  }),
];

await serve({
  modules: [
    defineModule({ name: "mine", providers: [provide(greeting, { create: async () => "hi" })], endpoints }),
  ],
  mapError: (error) => (error instanceof Missing ? new HttpError(404, error.message) : undefined),
});
