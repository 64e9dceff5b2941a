import { editDistance } from "@wirebin/core";

/** The known name that a mistyped one most likely meant, if any is close. */
export function closest(typed: string, known: readonly string[]): string | undefined {
  // Two edits would turn a short name into almost any other.
  const maxEdits = typed.length > 8 ? 2 : 1;
  const scored = known.map((name) => ({ name, edits: editDistance(typed.slice(0, 64).toLowerCase(), name) }));
  return scored.filter(({ edits }) => edits <= maxEdits).sort((a, b) => a.edits - b.edits)[0]?.name;
}
