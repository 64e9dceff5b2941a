import { expect, test } from "vitest";
import { FAULTS } from "./fault.ts";
import { faultReply } from "./fault-reply.ts";

/** Gives the waits that a fault asks for, and the sizes of what it writes. */
async function run(fault, maxDelayMs, stopping = new AbortController().signal, faults = FAULTS) {
  const [waits, sizes] = [[], []];
  const request = { method: "GET", incoming: { faults }, signal: new AbortController().signal, body() {} };
  const clock = { sleep: async (ms) => void waits.push(ms) };
  const { faultBytes } = await faultReply(request, fault, { clock, limits: { maxDelayMs }, stopping });
  for await (const bytes of faultBytes) sizes.push(bytes.length);
  return { waits, sizes };
}

test("slow-head waits before each byte of the head, within --max-delay", async () => {
  expect(await run("slow-head", 60_000)).toEqual({
    waits: Array(84).fill(50),
    sizes: [...Array(84).fill(1), 33],
  });
  expect((await run("slow-head", 1000)).waits).toEqual(Array(84).fill(11));
});

test("hang waits for --max-delay, and nothing waits during a stop", async () => {
  expect(await run("hang", 1000)).toEqual({ waits: [1000], sizes: [] });
  for (const fault of ["hang", "slow-head"])
    expect((await run(fault, 1000, AbortSignal.abort())).waits).toEqual([]);
});

test("a fault that the connection lacks gets a 501 with those that it has", async () => {
  await expect(run("reset", 0, undefined, ["close", "hang"])).rejects.toMatchObject({
    status: 501,
    message: expect.stringContaining("allows close, hang."),
  });
});
