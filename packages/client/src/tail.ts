import { setTimeout as sleep } from "node:timers/promises";
import { escapeControls, fitsSearch, readableRequest } from "@wirebin/core";
import { BIN_URL_HELP, type TailCommand, type Target } from "./arguments.ts";
import type { BinAddress, Capture } from "./bin-client.ts";
import { CONNECT_FLAGS_HELP } from "./curl-flags.ts";
import { followBin } from "./follow.ts";
import type { Host } from "./host.ts";
import { LOOP_MESSAGE, LoopGuard } from "./loop.ts";
import { describeErrorReply, describeOutcome } from "./outcome-text.ts";
import { type Outgoing, toOutgoing } from "./outgoing.ts";
import { send } from "./send.ts";

const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 5000;
/** A container's port cuts connections while its app starts. But so does an app that this request crashes. */
const MAX_CUT_ATTEMPTS = 8;

/** What `wirebin tail --help` prints below its summary. */
export const TAIL_HELP: string = `Usage: wirebin tail [URL] [flags]

${BIN_URL_HELP}

  --all                        Start with the requests that the bin already holds
  --forward TARGET             Send each request to this URL, with its sub-path and query added

Filters, all of which a request must fit:
  --method METHOD              It has this method, in upper or lower case
  --path PATH                  It has this path or sub-path, as sent; a final * matches any rest
  --header NAME[:VALUE]        It has this header, with exactly this value if given; repeatable

Connecting to the target:
${CONNECT_FLAGS_HELP}

Example:
  wirebin tail 'http://localhost:8000/ui#hooks:KEY' --forward http://localhost:3000/hook

It exits with 0 on Ctrl-C, with 1 if it cannot read the bin, and with 2 for a bad argument.
`;

/** Prints and forwards a bin's captures, until a signal comes or stdout closes. */
export async function tail({ bin, includesStored, search, target }: TailCommand, host: Host): Promise<void> {
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(0));
  const filters = Object.keys(search).map((name) => `--${name}`);
  if (filters.length > 0)
    await host.notify(`Leaving out the requests that do not fit ${filters.join(" and ")}`);
  const guard = target && new LoopGuard(target.url, bin);
  let hasWarnedOfEngine = false;
  for await (const json of followBin(bin, includesStored, host.notify)) {
    const capture: Capture = JSON.parse(json);
    if (!fitsSearch(capture, search)) continue;
    // The server's own text, so that the numbers in `body_json` keep their digits.
    const text = process.stdout.isTTY
      ? `\n${readableRequest(capture, host.hasColor)}`
      : `${escapeControls(json)}\n`;
    try {
      await host.print(text);
    } catch {
      return;
    }
    if (!target || !guard) continue;
    if (guard.hasComeBack(capture)) throw new Error(LOOP_MESSAGE);
    if (capture.may_differ?.length && !hasWarnedOfEngine) {
      hasWarnedOfEngine = true;
      await host.notify("The server's engine may change requests without a trace (see may_differ)");
    }
    await forward(capture, bin, target, guard, (message) => host.notify(`#${capture.id}: ${message}`));
  }
}

async function forward(
  capture: Capture,
  bin: BinAddress,
  target: Target,
  guard: LoopGuard,
  notify: (message: string) => Promise<unknown>,
): Promise<unknown> {
  let request: Outgoing;
  try {
    const outgoing = toOutgoing(capture, target.url, bin.prefix);
    request = { ...outgoing, headers: [...outgoing.headers, ...guard.headers] };
  } catch (error) {
    return notify(`not sent: ${(error as Error).message}`);
  }
  for (const difference of request.differences) await notify(`not exact: ${difference}`);
  let cuts = 0;
  for (let delay = FIRST_RETRY_MS; ; delay = Math.min(delay * 2, MAX_RETRY_MS)) {
    const outcome = await send(request, target);
    const isDown = outcome.kind === "unreachable" || (outcome.kind === "cut" && ++cuts < MAX_CUT_ATTEMPTS);
    const report = describeOutcome(outcome, request, target);
    if (outcome.kind === "answered") {
      await notify(report);
      const reply = describeErrorReply(outcome, target);
      return reply && notify(reply);
    }
    if (!isDown) return notify(`${report}; giving up on it`);
    await notify(`${report}; retrying in ${delay / 1000} s`);
    await sleep(delay);
  }
}
