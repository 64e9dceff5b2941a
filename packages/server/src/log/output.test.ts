import { expect, test } from "vitest";
import { LogOutput } from "./output.ts";

test("lines past the backlog are dropped, and counted", async () => {
  const [written, notices] = [[], []];
  const output = new LogOutput(
    async (text) => written.push(text),
    (message) => notices.push(message),
  );
  for (let count = 0; count < 5000; count++) output.line("x".repeat(1023));
  await output.flush();
  expect(written.join("")).toHaveLength(4096 * 1024);
  expect(notices).toEqual([expect.stringContaining("904 log lines dropped")]);
});

test("a closed output is reported once", async () => {
  const notices = [];
  const output = new LogOutput(
    () => Promise.reject(new Error("EPIPE")),
    (message) => notices.push(message),
  );
  for (const line of ["a", "b"]) {
    output.line(line);
    await output.flush();
  }
  expect(notices).toEqual([expect.stringContaining("stdout is closed")]);
});
