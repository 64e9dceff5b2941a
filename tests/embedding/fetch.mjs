// Uses `wirebin/fetch` without a socket.
import assert from "node:assert/strict";
import { wirebin } from "wirebin/fetch";

const handler = wirebin({ prefix: "/d" });
const post = () => new Request("http://app.test/d/echo", { method: "POST", body: "hello" });
const echo = await (await handler(post())).json();
assert.deepEqual([echo.path, echo.body_text, echo.peer_ip], ["/d/echo", "hello", null]);
assert.equal((await (await handler(post(), { peerAddress: "192.0.2.1" })).json()).peer_ip, "192.0.2.1");

const consumed = post();
await consumed.text();
assert.equal((await (await handler(consumed)).json()).warnings[0].code, "body_hidden");

const handshake = {
  connection: "upgrade",
  upgrade: "websocket",
  "sec-websocket-version": "13",
  "sec-websocket-key": `${"A".repeat(22)}==`,
};
assert.equal((await handler(new Request("http://app.test/d/ws", { headers: handshake }))).status, 501);

assert.throws(() => wirebin({ port: 1 }), /port: not an option of wirebin\/fetch/);
const broken = wirebin({ contract: "missing.yaml" });
await assert.rejects(broken.ready(), /no such file/);
assert.equal((await broken(post())).status, 500);
// Never stopped: the process has to end all the same.
console.log("passed");
