/** Repeats housekeeping without keeping the process alive. Gives the function that ends it. */
export function repeat(task: () => unknown, ms: number): () => void {
  // Not the global `setInterval`, which on Deno gives a number.
  const timers = process.getBuiltinModule("node:timers");
  const timer = timers.setInterval(task, ms).unref();
  return () => timers.clearInterval(timer);
}
