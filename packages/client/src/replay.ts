import { BIN_URL_HELP, type ReplayCommand } from "./arguments.ts";
import { listCaptures } from "./bin-client.ts";
import { CONNECT_FLAGS_HELP } from "./curl-flags.ts";
import type { Host } from "./host.ts";
import { describeErrorReply, describeOutcome } from "./outcome-text.ts";
import { type Outgoing, toOutgoing } from "./outgoing.ts";
import { send } from "./send.ts";
import { signedAfresh } from "./signed-afresh.ts";

/** What `wirebin replay --help` prints below its summary. */
export const REPLAY_HELP: string = `Usage: wirebin replay [URL] ID --to TARGET [flags]

${BIN_URL_HELP}

The ID after the URL is the request's number, as tail and the bin's page show it.

  --to TARGET                  Send the request to this URL, with its sub-path and query added
  --resign                     Give it a new signature, with the secret in WIREBIN_SIGNING_SECRET

Connecting to the target:
${CONNECT_FLAGS_HELP}

Example:
  wirebin replay 'http://localhost:8000/ui#hooks:KEY' 1 --to http://localhost:3000/hook

It exits with 0 if the target answered, whatever the status, with 1 if it did not, and with 2 for
a bad argument.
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
