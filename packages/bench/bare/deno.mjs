import { handler } from "./handler.mjs";

Deno.serve({ hostname: "127.0.0.1", port: Number(Deno.env.get("PORT")), onListen() {} }, (request, info) =>
  handler(request, info.remoteAddr.hostname),
);
