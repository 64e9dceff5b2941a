import { expect, test } from "vitest";
import { handshakeNotices } from "./handshakes.ts";

test("there are 10 notices a minute, and the last one says so", () => {
  const notices = [];
  let now = 0;
  const report = handshakeNotices(
    (message) => notices.push(message),
    () => now,
  );
  const error = Object.assign(new Error("0A00009C:SSL routines"), { reason: "http request" });
  for (; now <= 60_000; now += 1000) report({ peerAddress: "::1", peerPort: 5 }, error);
  const usual = "TLS handshake with ::1 port 5 failed: http request";
  expect(notices).toEqual([
    ...Array(9).fill(usual),
    `${usual} (at most 10 of these are shown in a minute)`,
    usual,
  ]);
});
