import { handler } from "./handler.mjs";

Bun.serve({
  hostname: "127.0.0.1",
  port: Number(Bun.env.PORT),
  fetch: (request, server) => handler(request, server.requestIP(request)?.address),
});
