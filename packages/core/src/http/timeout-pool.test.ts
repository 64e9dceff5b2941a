import { expect, test } from "vitest";
import { TimeoutPool } from "./timeout-pool.ts";

function setUp() {
  const sleepers = [];
  let now = 0;
  const sleep = () => new Promise((resolve) => sleepers.push(resolve));
  const timeouts = new TimeoutPool(1000, { now: () => now, sleep });
  const expired = [];
  const start = (name) => timeouts.start(() => expired.push(name));
  const sweep = async (count, ms = 250) => {
    for (let done = 0; done < count; done++) {
      now += ms;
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
  lively.age.reset();
  await sweep(4);
  expect(expired).toEqual(["silent"]);
  await sweep(1);
  expect(expired).toEqual(["silent", "lively"]);
});

test("late sweeps count in full, but what came during one is heard first", async () => {
  const { expired, start, sweep } = setUp();
  const [lively] = ["lively", "silent"].map(start);
  await sweep(1);
  await sweep(1, 5000);
  expect(expired).toEqual([]);
  lively.age.reset();
  await sweep(1);
  expect(expired).toEqual(["silent"]);
});

test("a timeout is not charged for a pause that may have come before it", async () => {
  const { expired, start, sweep } = setUp();
  start("new");
  await sweep(1, 5000);
  await sweep(3);
  expect(expired).toEqual([]);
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
