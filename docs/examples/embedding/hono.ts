import { Hono } from "hono";
import { wirebin } from "wirebin/fetch";

const debug = wirebin({ prefix: "/debug" });
const app = new Hono().get("/", (c) => c.text("my app")).all("/debug/*", (c) => debug(c.req.raw, c.env));

const response = await app.request("/debug/echo", { method: "POST", body: "hello" });
const echo = await response.json();
console.log(echo.path, echo.body_text);
await debug.stop();
