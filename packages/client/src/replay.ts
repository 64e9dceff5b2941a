import type { ReplayCommand } from "./arguments.ts";
import { listCaptures } from "./bin-client.ts";
import type { Host } from "./host.ts";
import { type Outgoing, toOutgoing } from "./outgoing.ts";
import { describeOutcome, send } from "./send.ts";
import { signedAfresh } from "./signed-afresh.ts";

/** Sends one capture again. Rejects unless the target answers, with whatever status. */
export async function replay({ bin, captureId, target, secret }: ReplayCommand, host: Host): Promise<void> {
  const [capture] = (await listCaptures(bin, captureId - 1, 1)).requests;
  if (capture?.id !== captureId) throw new Error(`Bin ${bin.id} has no request ${captureId}`);
  const label = `#${captureId}:`;
  let request: Outgoing;
  try {
    request = toOutgoing(capture, target, bin.prefix);
    if (secret !== undefined) request = signedAfresh(request, capture, target, secret, host.signer);
  } catch (error) {
    throw new Error(`${label} not sent: ${(error as Error).message}`);
  }
  for (const difference of request.differences) await host.notify(`${label} not exact: ${difference}`);
  if (capture.may_differ?.length)
    await host.notify(`${label} the server's engine may have changed ${capture.may_differ.join(", ")}`);
  const outcome = await send(request, target);
  const report = `${label} ${describeOutcome(outcome, target)}`;
  if (outcome.kind !== "answered") throw new Error(report);
  await host.print(`${report}\n`).catch(() => {});
}
