// Replies that are written one right after another cost less than those with other work in between: the
// client is still awake from the last one. So Node's server lets its replies wait for the end of the event
// loop's turn, which saves a fifth of its CPU time under load, and `packages/wire` has a `Batch` to the same end.
// Bun's server cannot: it closes a connection whose pipelined request finds a reply pending.

/** Taken now, since a program's tests may put fake timers in its place. */
export const afterEvents: (task: () => void) => void = process.getBuiltinModule("node:timers").setImmediate;

let waiting: Promise<void> | undefined;

/** Settles once the I/O events of this turn of the event loop have been handled. */
export function endOfTurn(): Promise<void> {
  waiting ??= new Promise((resolve) =>
    afterEvents(() => {
      waiting = undefined;
      resolve();
    }),
  );
  return waiting;
}
