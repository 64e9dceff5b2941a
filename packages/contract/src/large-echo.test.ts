import { expect, test } from "vitest";
import { eachServer } from "./support/suite.ts";

const value = Array.from({ length: 5000 }, (_, id) => ({ id, note: 'é "😀"\n' }));
const sent = { type: "application/json", body: JSON.stringify(value, null, 2) };

eachServer("the echo of a large body", [], (server) => {
  test("has its text, its JSON and its length", async () => {
    const { json, text, headers } = await server.send("/echo", sent);
    expect(json.body_text).toBe(sent.body);
    expect(json.body_json).toEqual(value);
    expect(headers["content-length"]).toBe(String(Buffer.byteLength(text)));
  });

  test("is indented for a browser", async () => {
    const { text } = await server.send("/echo", { ...sent, headers: { Accept: "text/html,*/*" } });
    expect(text).toBe(`${JSON.stringify(JSON.parse(text), null, 2)}\n`);
  });

  test("can be steered", async () => {
    const { status, json } = await server.send("/echo?wirebin_status=418&wirebin_header=A:b", sent);
    expect([status, json.body_text]).toEqual([418, sent.body]);
    expect((await server.send("/echo?wirebin_status=204", sent)).text).toBe("");
  });
});
