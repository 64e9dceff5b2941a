import { BIN_URL_HELP, type ReplayCommand } from "./arguments.ts";
import { listCaptures } from "./bin-client.ts";
import { CONNECT_FLAGS_HELP } from "./curl-flags.ts";
import type { Host } from "./host.ts";
import { describeErrorReply, describeOutcome } from "./outcome-text.ts";
import { type Outgoing, toOutgoing } from "./outgoing.ts";
import { send } from "./send.ts";
import { signedAfresh } from "./signed-afresh.ts";

/** What `wirebin replay --help` prints. */
export const REPLAY_HELP: string = `wirebin replay: sends one of a bin's requests again.

Usage: wirebin replay [URL] ID --to TARGET [flags]

  --to TARGET                  Send it to this URL, with the request's sub-path and query added
  --resign                     Sign it afresh, with the secret in WIREBIN_SIGNING_SECRET

For the target:
${CONNECT_FLAGS_HELP}

${BIN_URL_HELP}
It exits with 0 if the target answered, whatever the status, with 1 if not, and with 2 for a bad argument.
`;

/** Sends one capture again. Rejects unless the target answers, with whatever status. */
export async function replay({ bin, captureId, target, secret }: ReplayCommand, host: Host): Promise<void> {
  const [capture] = (await listCaptures(bin, captureId - 1, 1)).requests;
  if (capture?.id !== captureId) throw new Error(`Bin ${bin.id} has no request ${captureId}`);
  const label = `#${captureId}:`;
  let request: Outgoing;
  try {
    request = toOutgoing(capture, target.url, bin.prefix);
    if (secret !== undefined) request = signedAfresh(request, capture, target.url, secret, host.signer);
  } catch (error) {
    throw new Error(`${label} not sent: ${(error as Error).message}`);
  }
  for (const difference of request.differences) await host.notify(`${label} not exact: ${difference}`);
  if (capture.may_differ?.length)
    await host.notify(`${label} the server's engine may have changed ${capture.may_differ.join(", ")}`);
  const outcome = await send(request, target);
  const report = `${label} ${describeOutcome(outcome, request, target)}`;
  if (outcome.kind !== "answered") throw new Error(report);
  await host.print(`${report}\n`).catch(() => {});
  const reply = describeErrorReply(outcome, target);
  if (reply) await host.notify(`${label} ${reply}`);
}
