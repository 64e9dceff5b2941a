import { testApp } from "@wirebin/kit/fixtures";
import { expect } from "vitest";
import { wireEcho } from "./endpoint.ts";
import { WireReader } from "./reader.ts";
import { listValues } from "./report.ts";
import { FakeClient } from "./test-support/fake-client.ts";
import { property } from "./test-support/property.ts";
import { bytesOf, mutated } from "./test-support/requests.ts";

/** The replies that a connection owes for these bytes, going by what the reader makes of them. */
function statusesFor(text) {
  const reader = new WireReader({ maxBody: 1000 });
  reader.push(bytesOf(text));
  const statuses = [];
  for (let next = reader.next(); next; next = reader.next()) {
    if (next === "continue") statuses.push(100);
    else if (next.refusal) return [...statuses, next.refusal.status];
    else {
      statuses.push(200);
      const wishes = listValues(next, "connection");
      const isPersistent = next.version !== "HTTP/1.0" || wishes.includes("keep-alive");
      if (!isPersistent || wishes.includes("close") || next.method === "CONNECT") return statuses;
    }
  }
  return reader.isIdle ? statuses : [...statuses, 400];
}

const app = testApp([], { fallback: wireEcho, prefix: "/unused" });

property("the wire port answers mutated input, never with a 500, and closes", mutated, async (text) => {
  const client = new FakeClient({ keepsBytes: () => true, handle: app.handle });
  client.send(text).halfClose();
  await client.run();
  expect(client.writes.map((write) => Number(write.slice(9, 12)))).toEqual(statusesFor(text));
  expect([client.isClosed, client.errors]).toEqual([true, []]);
});
