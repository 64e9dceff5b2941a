import { recognize, resign } from "@wirebin/bins";
import type { Host } from "@wirebin/client";
import { type Terminal, wantsColor } from "./log/console.ts";
import { systemClock } from "./system/clock.ts";
import { systemHmac } from "./system/crypto.ts";

/** What the commands of `@wirebin/client` get from this process. */
export function clientHost(terminal: Terminal): Host {
  return {
    hasColor: wantsColor(),
    signer: {
      recognize,
      sign: (setting, request) => resign(setting, request, { hmac: systemHmac, now: systemClock.now }),
    },
    print: (text) => terminal.write("stdout", text),
    notify: terminal.notify,
  };
}
