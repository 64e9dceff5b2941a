// For each hint of the probe, a configuration that shows the finding, and the one in which the hinted setting cures it.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ROOT } from "../targets.ts";
import { targetsNamed } from "./expected.ts";
import { probe } from "./probe.ts";
import { type Extras, type ProxyName, startProxy } from "./proxies.ts";
import { eachServer, launcher } from "./suite.ts";

/** By a hint's key: what shows it, what cures it, and for a limit the value that must be measured. */
export type Proofs = Readonly<Record<string, readonly [shows: Extras, cures: Extras, value?: number]>>;

const HINTS: Record<string, Record<string, string>> = JSON.parse(
  readFileSync(`${ROOT}packages/client/src/probe/hints.json`, "utf8"),
);
const FLAGS = ["--log", "off", "--max-body", "4MiB", "--max-delay", "2s"];
/** A loaded machine is late by this much. */
const SECONDS_OFF = 0.5;

export function proveHints(proxy: ProxyName, proofs: Proofs): void {
  describe(`the hints for ${proxy}`, () => {
    test("each has a proof", () =>
      expect(Object.keys(proofs).sort()).toEqual(Object.keys(HINTS[proxy] ?? {}).sort()));
  });
  eachServer(
    `behind ${proxy}`,
    FLAGS,
    (server, target) => {
      test.each(Object.entries(proofs))("%s", async (key, [shows, cures, value]) => {
        const id = key.replace(/\..*/, "");
        const resultWith = async (extras: Extras) => {
          const url = await startProxy(proxy, [server.url], extras);
          return (await probe(launcher(target).run, url, ["--only", id, "--proxy", proxy, "--insecure"]))
            .results[id];
        };
        const shown = await resultWith(shows);
        expect(shown?.hint, shown?.summary).toBe(HINTS[proxy]?.[key]);
        if (value)
          expect(Math.abs(Number(shown?.value) - value), shown?.summary).toBeLessThanOrEqual(
            id.endsWith("_timeout") ? SECONDS_OFF : 0.02 * value,
          );
        const cured = await resultWith(cures);
        expect(cured?.outcome, cured?.summary).toBe("ok");
      });
    },
    targetsNamed("node-wire"),
  );
}
