const { start } = require("wirebin");

let server;
beforeAll(async () => {
  server = await start();
});
afterAll(() => server.stop());

test("the client sends its body", async () => {
  const response = await fetch(`${server.url}/echo`, { method: "POST", body: "hello" });
  expect(await response.json()).toMatchObject({ method: "POST", body_text: "hello" });
});
