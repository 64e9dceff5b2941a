// Long work on a body is done in steps, with a pause between each two. A pause that lets others run takes
// some milliseconds, so it is skipped until the steps have kept the event loop from turning for a while.

const MAX_BUSY_MS = 25;
/** To accept a connection, read its request and write the reply may each take a turn of the event loop. */
const TURNS_PER_REQUEST = 5;

/** The time of the first pause in this turn of the event loop. */
let busySince: number | undefined;

/** If it is time to, waits until a request that has arrived meanwhile can have been answered. */
export async function pause(): Promise<void> {
  if (busyMs() < MAX_BUSY_MS) return;
  // Not `setImmediate`, which Deno runs a hundred times before it looks at its sockets.
  for (let turn = 0; turn < TURNS_PER_REQUEST; turn++) await new Promise((resolve) => setTimeout(resolve));
  // The next step starts now.
  busyMs();
}

function busyMs(): number {
  if (busySince === undefined) {
    busySince = performance.now();
    setTimeout(() => {
      busySince = undefined;
    });
  }
  return performance.now() - busySince;
}
