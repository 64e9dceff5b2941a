import { expect, test } from "vitest";
import { dict } from "./dict.ts";

test.each(Object.getOwnPropertyNames(Object.prototype))("%s is a name like any other", (name) => {
  const values = dict<string>();
  expect(name in values).toBe(false);
  values[name] = "sent";
  expect(JSON.stringify(values)).toBe(`{"${name}":"sent"}`);
  expect(name in dict()).toBe(false);
});
