import { editDistance } from "@wirebin/core";
import type { Operation } from "../load/model.ts";
import { splitPathKey } from "../load/paths.ts";

/** Longer paths and segments are compared by their start, which bounds the work of a 404. */
const MAX_SEGMENTS = 16;
const MAX_SEGMENT_LENGTH = 40;

/** The operation whose path, with or without a base path, takes the fewest edits to become the one sent. */
export function nearestOperation(
  operations: readonly Operation[],
  method: string,
  segments: readonly string[],
): Operation | undefined {
  const sent = segments.filter(Boolean).slice(0, MAX_SEGMENTS);
  const known = new Map<string, number>();
  const segmentCost = (template: string, segment: string): number => {
    // Not free, so that a literal with a typing error can win.
    if (template.includes("{")) return 0.4;
    const [a, b] = [template, segment].map((each) => each.slice(0, MAX_SEGMENT_LENGTH).toLowerCase());
    const key = `${a}/${b}`;
    const [from, to] = [a ?? "", b ?? ""];
    const cost = known.get(key) ?? editDistance(from, to) / Math.max(from.length, to.length, 1);
    known.set(key, cost);
    return cost;
  };
  let nearest: Operation | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const operation of operations) {
    const path = splitPathKey(operation.path).template;
    for (const base of ["", ...operation.basePaths.slice(0, 2)]) {
      const template = (base + path).split("/").filter(Boolean);
      const distance = editDistance(template, sent, segmentCost) + (operation.method === method ? 0 : 0.05);
      if (distance < least) [nearest, least] = [operation, distance];
    }
  }
  return nearest;
}
