import { expect, test } from "vitest";
import { parseReplayCommand, parseTailCommand } from "./arguments.ts";

const ENV = { WIREBIN_BIN_URL: "http://host/p/ui#ops:key" };
const tail = (line: string) => parseTailCommand(line.split(" "), ENV);

test("tail takes the search's filters", () => {
  expect(tail("--method=post --path /a* --header A --header B:c:d").search).toEqual({
    method: "post",
    path: "/a*",
    header: ["A", "B:c:d"],
  });
});

test.each([
  ["--forward http://host/p/b/ops", "go round"],
  ["--forward http://host/p/b/%6fps/a", "go round"],
  ["--forward http://host/p/s/ops/wbsend0123456789", "go round"],
  ["--method GET --method PUT", "--method: expected only one"],
  ["--method GET,PUT", "--method: expected one method"],
  ["--path orders", "--path: expected a path"],
  ["--header a=b", "--header: expected NAME"],
  ["-k", "--insecure: applies only"],
  ["--forward", "--forward: expected a value"],
])("tail %s is refused", (line, message) => expect(() => tail(line)).toThrow(message));

test.each(["http://host/p/b/ops2", "http://host/p/s/other/x", "http://local/p/b/ops"])(
  "tail may forward to %s",
  (url) => expect(tail(`--forward ${url}`).target?.url.href).toBe(url),
);

test("replay takes the bin from its argument before the environment", () => {
  const idOf = (...args: string[]) => parseReplayCommand([...args, "7", "--to=http://app"], ENV).bin.id;
  expect([idOf(), idOf("http://host/ui#other:key")]).toEqual(["ops", "other"]);
});
