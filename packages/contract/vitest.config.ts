import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

// Tests in system/ need programs from Debian, so they run only on request, and then never skip.
const wantsSystem = process.env.CONTRACT_SYSTEM === "1";
if (!wantsSystem && !process.env.CONTRACT_TARGETS) {
  console.log("Left out: the tests with Redis, Chromium, httpbin and proxies. Run: npm run test:system");
}

/** A fresh checkout runs small files last, which would leave the 30 s of long-wait.test.ts as an idle tail. */
class LongWaitFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (moduleId.includes("long-wait") ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    include: wantsSystem ? ["src/system/*.test.ts"] : ["src/*.test.ts", "src/corpus/**/*.test.ts"],
    // A test is registered only on the targets that it applies to, which may leave a file empty for named ones.
    passWithNoTests: Boolean(process.env.CONTRACT_TARGETS),
    // The tests mostly wait for servers, so more files than cores run at once. Timeouts only catch hangs.
    maxWorkers: 4,
    // The state is in the servers, so a worker can go from file to file without loading everything anew.
    isolate: false,
    sequence: { sequencer: LongWaitFirst },
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
