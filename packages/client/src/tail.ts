import { setTimeout as sleep } from "node:timers/promises";
import { escapeControls, readableRequest } from "@wirebin/core";
import type { BinAddress, TailCommand } from "./arguments.ts";
import type { Capture } from "./bin-client.ts";
import { followBin } from "./follow.ts";
import type { Host } from "./host.ts";
import { type Outgoing, toOutgoing } from "./outgoing.ts";
import { describeOutcome, send } from "./send.ts";

const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 5000;
/** A container's port cuts connections while its app starts. But so does an app that this request crashes. */
const MAX_CUT_ATTEMPTS = 8;

/** Prints and forwards a bin's captures, until a signal comes or stdout closes. */
export async function tail({ bin, includesStored, target }: TailCommand, host: Host): Promise<void> {
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(0));
  let hasWarnedOfEngine = false;
  for await (const json of followBin(bin, includesStored, host.notify)) {
    const capture: Capture = JSON.parse(json);
    // The server's own text, so that the numbers in `body_json` keep their digits.
    const text = process.stdout.isTTY
      ? `\n${readableRequest(capture, host.hasColor)}`
      : `${escapeControls(json)}\n`;
    try {
      await host.print(text);
    } catch {
      return;
    }
    if (!target) continue;
    if (capture.may_differ?.length && !hasWarnedOfEngine) {
      hasWarnedOfEngine = true;
      await host.notify("The server's engine may change requests without a trace (see may_differ)");
    }
    await forward(capture, bin, target, (message) => host.notify(`#${capture.id}: ${message}`));
  }
}

async function forward(
  capture: Capture,
  bin: BinAddress,
  target: URL,
  notify: (message: string) => Promise<unknown>,
): Promise<unknown> {
  let request: Outgoing;
  try {
    request = toOutgoing(capture, target, bin.prefix);
  } catch (error) {
    return notify(`not sent: ${(error as Error).message}`);
  }
  for (const difference of request.differences) await notify(`not exact: ${difference}`);
  let cuts = 0;
  for (let delay = FIRST_RETRY_MS; ; delay = Math.min(delay * 2, MAX_RETRY_MS)) {
    const outcome = await send(request, target);
    const isDown = outcome.kind === "unreachable" || (outcome.kind === "cut" && ++cuts < MAX_CUT_ATTEMPTS);
    const report = describeOutcome(outcome, target);
    if (!isDown) return notify(outcome.kind === "answered" ? report : `${report}; giving up on it`);
    await notify(`${report}; retrying in ${delay / 1000} s`);
    await sleep(delay);
  }
}
