import { defineConfig } from "vitest/config";

// For the unit tests of each package. Loading the code costs more than running them, so one worker loads it
// once for all files. A test must therefore undo what it changes in globals, such as fake timers.
// All packages run at once and share the cores, so the timeout only catches hangs.
export default defineConfig({
  test: { isolate: false, pool: "threads", maxWorkers: 1, testTimeout: 60_000 },
});
