import { expect, test } from "vitest";
import { localEnd } from "./local-end.ts";

test.each(["127.0.0.1", "10.0.0.0", "::1", "::ffff:10.0.0.1"])("%s is the local address", (host) => {
  expect(localEnd(host, 80)).toEqual({ localAddress: host, localPort: 80 });
});

test.each(["0.0.0.0", "::", "0:0:0:0:0:0:0:0", "::ffff:0.0.0.0", "localhost"])(
  "%s leaves it unknown",
  (host) => {
    expect(localEnd(host, 80)).toEqual({ localAddress: undefined, localPort: 80 });
  },
);
