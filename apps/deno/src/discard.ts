const QUIET_MS = 100;
const MAX_MS = 2000;

/**
 * Reads and drops what is left of a body, while it keeps coming and for a limited time. Deno closes
 * a connection that has unread bytes, and the reset would overtake the reply.
 */
export async function discard(body: ReadableStream<Uint8Array>): Promise<void> {
  const reader = body.getReader();
  const end = performance.now() + MAX_MS;
  for (let isDone = false; !isDone && performance.now() < end; ) {
    let timer: ReturnType<typeof setTimeout> | undefined;
    isDone = await new Promise<boolean>((resolve) => {
      timer = setTimeout(resolve, QUIET_MS, true);
      reader.read().then(
        ({ done }) => resolve(done),
        () => resolve(true),
      );
    });
    clearTimeout(timer);
  }
}
