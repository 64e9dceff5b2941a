// The bare handler plus the peer's address, which every echo shows and which Bun looks up anew for each request.
import { handler } from "./handler.mjs";

Bun.serve({
  hostname: "127.0.0.1",
  port: Number(Bun.env.PORT),
  fetch: (request, server) => server.requestIP(request) && handler(request),
});
