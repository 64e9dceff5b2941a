import { expect, test } from "vitest";
import { namingOptions, settingsFromOptions } from "./options.ts";
import { parseSettings } from "./parse.ts";

test("options mean what their flags mean", () => {
  const options = {
    maxBody: "1KiB",
    readTimeout: 5,
    pretty: true,
    bin: ["a:k", "b:l"],
    cors: ["http://a", "http://b"],
  };
  const flags = "--max-body 1KiB --read-timeout 5 --pretty --bin a:k --bin b:l --cors http://a,http://b";
  expect(settingsFromOptions(options, {})).toEqual(parseSettings(flags.split(" "), {}));
});

test.each([
  [{ port: 70000 }, 'port: expected 0 to 65535, got "70000"'],
  [{ port: [1, 2] }, "port: expected 0 to 65535, got a list"],
  [{ name: true }, "name: expected a name, got a value of type boolean"],
  [{ allowRedirectsTo: [] }, "allowRedirectsTo: expected"],
  [{ token: "a secret" }, /^token: expected .* spaces$/],
])("%j is refused", (options, message) => {
  expect(() => settingsFromOptions(options, {})).toThrow(message);
});

test("an error from start-up names options, and leaves paths alone", () => {
  expect(namingOptions(new Error("--tls-key: a--tls-key --other")).message).toBe(
    "tlsKey: a--tls-key --other",
  );
});
