// `shutdown` closes each connection that is between two requests, even if the next one is already on its
// way. Under load, a client that got a keep-alive reply just before the stop needs a while to send that
// request, whose reply then tells it to close. So the busier the server was, the longer the stop waits.

const MS_PER_REQUEST = 5;
const MAX_MS = 750;
const STEP_MS = 25;

/** Delays a stop in proportion to recent traffic. A quiet server stops at once. */
export class LastCall {
  private busyUntil = 0;

  countRequest(): void {
    const now = Date.now();
    this.busyUntil = Math.min(Math.max(this.busyUntil, now) + MS_PER_REQUEST, now + MAX_MS);
  }

  /** Waits in steps, so that a pause of our own process does not use up the time for reading. */
  async wait(): Promise<void> {
    for (let left = Math.min(this.busyUntil - Date.now(), MAX_MS); left > 0; left -= STEP_MS)
      await new Promise((resolve) => setTimeout(resolve, STEP_MS));
  }
}
