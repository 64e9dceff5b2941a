// Deno closes a connection that has unread bytes as soon as it has replied. A client that sends its whole
// body before it reads would get a reset in place of the reply. So the reply waits while the rest of the
// body is read and dropped. A client that has stopped sending waits for the reply, and must soon get it.

/** Silence is counted in ticks, so that a pause of our own process counts as one tick at most. */
const TICK_MS = 50;
/** The silence that ends the wait if nothing more has come. */
const TICKS_IF_IDLE = 4;
/** The silence that ends it once more has come: a busy sender or a lossy link pauses for a while. */
const TICKS_IF_SENDING = 40;
const MAX_MS = 10_000;

/** Reads and drops what is left of a body, while it keeps coming and for a limited time. */
export async function discard(body: ReadableStream<Uint8Array>): Promise<void> {
  const reader = body.getReader();
  const deadline = performance.now() + MAX_MS;
  let ticksLeft = TICKS_IF_IDLE;
  let isWaiting = true;
  const readToEnd = async (): Promise<void> => {
    while (isWaiting && !(await reader.read()).done) ticksLeft = TICKS_IF_SENDING;
  };
  let ticker: ReturnType<typeof setInterval> | undefined;
  await new Promise<void>((resolve) => {
    ticker = setInterval(() => {
      if (--ticksLeft === 0 || performance.now() > deadline) resolve();
    }, TICK_MS);
    readToEnd().then(resolve, () => resolve());
  });
  isWaiting = false;
  clearInterval(ticker);
}
