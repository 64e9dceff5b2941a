import { afterAll, expect, test } from "vitest";
import { start } from "wirebin";

const server = await start({ maxBody: "1KiB" });
afterAll(() => server.stop());

test("the client sends its body", async () => {
  const response = await fetch(`${server.url}/echo`, { method: "POST", body: "hello" });
  expect(await response.json()).toMatchObject({ method: "POST", body_text: "hello" });
});
