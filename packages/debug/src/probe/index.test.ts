import { testApp } from "@wirebin/kit/fixtures";
import { expect, test } from "vitest";
import { probeModule } from "./index.ts";

const app = testApp([probeModule(() => "pod")]);
const ask = (rest, options?) => app.request(`/_wirebin/probe/${rest}`, options);

test("a report has the nonce, the target as sent, the body's size and the server's limits", async () => {
  expect((await ask("n1/report/0/a%2Fb//c?d", { method: "PUT", body: "abc" })).json).toMatchObject({
    nonce: "n1",
    target: "/_wirebin/probe/n1/report/0/a%2Fb//c?d",
    body_bytes: 3,
    server: { hostname: "pod", max_body_bytes: 1_000_000, max_head_bytes: 16_384, max_delay_ms: 100 },
  });
});

test("a reply's head is no longer than a request's may be", async () => {
  expect((await ask("n/long-head/99999999")).headers["x-padding"]).toHaveLength(16_384);
});

test("a redirect names only a plain Host", async () => {
  const location = async (host) => (await ask("n/redirect/0/more", { headers: { host } })).headers.location;
  expect(await location("app:1")).toBe("http://app:1/_wirebin/probe/n/report/0");
  expect(await location("app/x")).toBe("/_wirebin/probe/n/report/0");
});

test("arrivals are counted for the last 1,000 nonces", async () => {
  for (const nonce of ["old", "twice", "twice", ...Array(999).keys()]) await ask(`${nonce}/break/0/another`);
  expect((await ask("n/arrivals/0/twice")).json.arrivals).toBe(2);
  expect((await ask("n/arrivals/0/old")).json.arrivals).toBe(0);
});
