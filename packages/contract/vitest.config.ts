import { defineConfig } from "vitest/config";

// The tests mostly wait for servers, so more files than cores run at once. Timeouts only catch hangs.
export default defineConfig({ test: { testTimeout: 60_000, hookTimeout: 60_000, maxWorkers: 4 } });
