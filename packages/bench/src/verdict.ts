import type { Outcome } from "./case.ts";

/** Judges a soak case by its outcome and the blind spots that the server declares. `text` is for the table. */
export function verdict(
  [result, isGood, gap]: Outcome,
  blindSpots: readonly string[],
): { passes: boolean; text: string } {
  const isDeclared = gap !== undefined && blindSpots.includes(gap);
  const passes = isGood && (gap === undefined || isDeclared);
  const note = gap ? ` (${isDeclared ? "declared" : "not declared"}: \`${gap}\`)` : "";
  return { passes, text: `${passes ? "" : "**falls short:** "}${result}${note}` };
}
