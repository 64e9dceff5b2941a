import { wirebin } from "wirebin/fetch";

const handler = wirebin({ prefix: "/debug" });
const server = Deno.serve({ hostname: "127.0.0.1", port: 0 }, handler);

const response = await fetch(`http://127.0.0.1:${server.addr.port}/debug/echo`, {
  method: "POST",
  body: "hello",
});
const echo = await response.json();
console.log(echo.path, echo.body_text);
await server.shutdown();
await handler.stop();
