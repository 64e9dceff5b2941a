import { recognize, resign } from "@wirebin/bins";
import type { Host } from "@wirebin/client";
import { type Terminal, wantsColor } from "./log/console.ts";
import { systemClock } from "./system/clock.ts";
import { systemHmac } from "./system/crypto.ts";

const CLEAR_LINE = "\r\x1b[K";

/** What the commands of `@wirebin/client` get from this process. */
export function clientHost(terminal: Terminal): Host {
  return {
    hasColor: wantsColor(),
    signer: {
      recognize,
      sign: (setting, request) => resign(setting, request, { hmac: systemHmac, now: systemClock.now }),
    },
    print: (text) => terminal.write("stdout", text),
    async showProgress(text) {
      if (!process.stderr.isTTY) return;
      // A line that wraps could not be taken back.
      const line = text.slice(0, (process.stderr.columns || 80) - 1);
      await terminal.write("stderr", `${CLEAR_LINE}${line}`).catch(() => {});
    },
    notify: terminal.notify,
  };
}
