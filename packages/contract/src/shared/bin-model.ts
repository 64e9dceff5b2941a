// The limits of docs/reference/bins.md as a model, which a server with any store is held to through its API.
import * as fc from "fast-check";
import { expect } from "vitest";
import { Bin } from "../support/bin.ts";
import type { Client } from "../support/client.ts";

const MAX_BYTES = 12_000;
const MAX_REQUESTS = 4;
const NAMES = ["a", "b", "c"];

/** What the server must be started with. */
export const MODEL_FLAGS: readonly string[] = [
  ...["--max-bin-bytes", `${MAX_BYTES}`, "--max-bin-requests", `${MAX_REQUESTS}`],
  ...NAMES.flatMap((name) => ["--bin", `${name}:k`]),
];

class ModelBin {
  readonly name: string;
  held: { id: number; size: number }[] = [];
  lastId = 0;
  dropped = 0;
  refused = 0;

  constructor(name: string) {
    this.name = name;
  }

  get bytes(): number {
    return this.held.reduce((sum, { size }) => sum + size, 0);
  }

  dropOldest(): void {
    this.held.shift();
    this.dropped++;
  }
}

/** Gives the status that the capture gets. */
function capture(all: readonly ModelBin[], own: ModelBin, size: number): number {
  const others = all.filter((bin) => bin !== own && bin.bytes > 0);
  const share = Math.floor(MAX_BYTES / (others.length + 1));
  if (others.reduce((sum, bin) => sum + Math.min(bin.bytes, share), size) > MAX_BYTES) {
    own.refused++;
    return 413;
  }
  if (own.held.length === MAX_REQUESTS) own.dropOldest();
  const weight = (bin: ModelBin): number => bin.bytes + (bin === own ? size : 0);
  while (all.reduce((sum, bin) => sum + bin.bytes, size) > MAX_BYTES) {
    const candidates = [
      ...(own.bytes > 0 ? [own] : []),
      ...others.filter((bin) => bin.bytes > share).reverse(),
    ];
    candidates.reduce((largest, bin) => (weight(bin) > weight(largest) ? bin : largest)).dropOldest();
  }
  own.held.push({ id: ++own.lastId, size });
  return 200;
}

// Every length has four digits, so that an echo's size is its body's plus a constant.
const length = fc.constantFrom(1000, 1000, 1500, 2500, 3500, 5500, 9000);
const step = fc.record({
  name: fc.constantFrom(...NAMES),
  action: fc.oneof({ arbitrary: length, weight: 8 }, fc.constantFrom("clear", "remove")),
});

/** Runs seeded sequences of captures, clearings and removals, and compares every bin after each step. */
export async function holdToModel(server: Client): Promise<void> {
  const api = (name: string): Bin => new Bin(server, { id: name, key: "k" });
  await api("a").hit("", { body: "x".repeat(1000) });
  const { id: _id, ...echo } = (await api("a").call("/requests")).json.requests[0];
  const overhead = JSON.stringify(echo).length - 1000;

  const property = fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 30 }), async (steps) => {
    for (const name of NAMES) await api(name).call("", { method: "DELETE" });
    const all = NAMES.map((name) => new ModelBin(name));
    for (const { name, action } of steps) {
      const own = all.find((bin) => bin.name === name) ?? expect.unreachable();
      if (typeof action === "number") {
        const { status } = await api(name).hit("", { body: "x".repeat(action) });
        expect(status).toBe(capture(all, own, action + overhead));
      } else {
        await api(name).call(action === "clear" ? "/requests" : "", { method: "DELETE" });
        Object.assign(own, new ModelBin(name), action === "clear" && { lastId: own.lastId });
      }
      for (const bin of all) {
        const { requests, dropped, refused } = (await api(bin.name).call("/requests")).json;
        expect([requests.map(({ id }: { id: number }) => id), dropped, refused?.count ?? 0]).toEqual([
          bin.held.map(({ id }) => id),
          bin.dropped,
          bin.refused,
        ]);
      }
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 6, endOnFailure: true });
}
