import { Elysia } from "elysia";
import { wirebin } from "wirebin/elysia";

const app = new Elysia()
  .get("/", () => "my app")
  .use(wirebin({ prefix: "/debug" }))
  .listen({ hostname: "127.0.0.1", port: 0 });

const response = await fetch(`http://127.0.0.1:${app.server?.port}/debug/echo`, {
  method: "POST",
  body: "hello",
});
const echo = await response.json();
console.log(echo.path, echo.body_text);
await app.stop();
