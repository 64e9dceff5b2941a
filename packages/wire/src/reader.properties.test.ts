import * as fc from "fast-check";
import { expect, test, vi } from "vitest";
import { WireReader } from "./reader.ts";
import { property } from "./test-support/property.ts";
import { readAll } from "./test-support/read-all.ts";
import { bytesOf, mutated, nearlySimple, split } from "./test-support/requests.ts";

property(
  "every split of the same bytes gives the same reports",
  mutated,
  fc.array(fc.nat()),
  async (text, cuts) => {
    // A refusal has the bytes that had come by then, which is the one thing that a split may change.
    const outcome = (split) => {
      const { reports, reader } = readAll(text, split);
      return [
        reader.proxy,
        reports.map((report) => (report.refusal ? { ...report, raw: undefined } : report)),
        reports.at(-1)?.refusal ?? reader.awaited,
      ];
    };
    expect(outcome(cuts)).toEqual(outcome([]));
    expect(outcome([...text].map((_, index) => index))).toEqual(outcome([]));
  },
);

property("the raw bytes are the input, and offsets lie within them", mutated, async (text) => {
  const { reports, reader } = readAll(text);
  const all = reports.filter((report) => report !== "continue");
  if (!all.at(-1)?.refusal) all.push(reader.refuse(408, ""));
  expect(
    Buffer.concat([Buffer.from(reader.proxy?.raw_base64 ?? "", "base64"), ...all.map(({ raw }) => raw)]),
  ).toEqual(Buffer.from(text, "latin1"));
  for (const { raw, warnings, refusal } of all) {
    for (const { offset } of [...warnings, refusal ?? { offset: 0 }])
      expect(offset >= 0 && offset <= raw.length).toBe(true);
  }
});

const aroundFastPath = fc.oneof({ weight: 3, arbitrary: nearlySimple }, { weight: 1, arbitrary: mutated });

property(
  "the fast path gives the reports of the general one",
  aroundFastPath,
  fc.array(fc.nat(), { maxLength: 2 }),
  async (text, cuts) => {
    const outcome = (hasFastPath) => {
      const { reports, reader } = readAll(text, cuts, { hasFastPath });
      return [reports, reader.proxy, reports.at(-1)?.refusal ?? reader.awaited];
    };
    expect(outcome(true)).toEqual(outcome(false));
  },
);

/** Whether the first request is read without the general reader, which the property above cannot see. */
function takesFastPath(text, hasFastPath) {
  const reader = new WireReader({ maxBody: 1000, hasFastPath });
  const general = vi.spyOn(reader, "readRequest");
  reader.push(bytesOf(text));
  reader.next();
  return general.mock.calls.length === 0;
}

test("the inputs of that property do take the fast path, unless it is off", async () => {
  const texts = await fc.sample(aroundFastPath, { numRuns: 500, seed: 1 });
  const count = (hasFastPath) => texts.filter((text) => takesFastPath(text, hasFastPath)).length;
  expect(count(true)).toBeGreaterThan(texts.length / 4);
  expect(count(false)).toBe(0);
});

property("streamed and kept bodies are framed alike", mutated, fc.array(fc.nat()), async (text, cuts) => {
  const outcome = (isStreamed) => {
    let pieces = [];
    const streaming = { appliesTo: () => isStreamed, sink: (piece) => pieces.push(piece) };
    const reader = new WireReader({ maxBody: Number.MAX_SAFE_INTEGER, streaming });
    const requests = [];
    for (const piece of split(text, cuts)) {
      reader.push(bytesOf(piece));
      for (let next = reader.next(); next; next = reader.next()) {
        if (typeof next === "string") continue;
        const body = next.refusal ? undefined : Buffer.concat([...pieces, next.body]);
        requests.push({ ...next, body, raw: undefined, chunks: undefined });
        pieces = [];
      }
    }
    return [requests, requests.at(-1)?.refusal ?? reader.awaited];
  };
  expect(outcome(true)).toEqual(outcome(false));
});
