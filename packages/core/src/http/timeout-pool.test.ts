import { expect, test } from "vitest";
import { TimeoutPool } from "./timeout-pool.ts";

function setUp() {
  const sleepers = [];
  const timeouts = new TimeoutPool(1000, { sleep: () => new Promise((resolve) => sleepers.push(resolve)) });
  const expired = [];
  const start = (name) => timeouts.start(() => expired.push(name));
  const sweep = async (count) => {
    for (let done = 0; done < count; done++) {
      sleepers.shift()();
      await Promise.resolve();
    }
  };
  return { timeouts, sleepers, expired, start, sweep };
}

test("only the timeouts that have not ended expire, once, and not before the timeout", async () => {
  const { timeouts, expired, start, sweep } = setUp();
  const [a, , c, , e] = [..."abcde"].map(start);
  for (const timeout of [a, e, a, c, c]) timeouts.cancel(timeout);
  await sweep(4);
  expect(expired).toEqual([]);
  await sweep(1);
  expect(expired.sort()).toEqual(["b", "d"]);
});

test("a sign of life starts the timeout anew", async () => {
  const { expired, start, sweep } = setUp();
  const [lively] = ["lively", "silent"].map(start);
  await sweep(3);
  lively.age = 0;
  await sweep(4);
  expect(expired).toEqual(["silent"]);
  await sweep(1);
  expect(expired).toEqual(["silent", "lively"]);
});

test("there is one timer, and none once nothing is watched", async () => {
  const { timeouts, sleepers, start, sweep } = setUp();
  for (const timeout of [..."ab"].map(start)) timeouts.cancel(timeout);
  expect(sleepers).toHaveLength(1);
  await sweep(1);
  expect(sleepers).toHaveLength(0);
  start("c");
  expect(sleepers).toHaveLength(1);
});
