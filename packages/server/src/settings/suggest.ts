/** The known name that a mistyped one most likely meant, if any is close. */
export function closest(typed: string, known: readonly string[]): string | undefined {
  // Two edits would turn a short name into almost any other.
  const maxEdits = typed.length > 8 ? 2 : 1;
  const scored = known.map((name) => ({ name, edits: editDistance(typed.slice(0, 64).toLowerCase(), name) }));
  return scored.filter(({ edits }) => edits <= maxEdits).sort((a, b) => a.edits - b.edits)[0]?.name;
}

/** How many insertions, deletions, changes and swaps of neighbours turn one text into the other. */
function editDistance(from: string, to: string): number {
  const rows: number[][] = [];
  const at = (row: number, column: number): number => rows[row]?.[column] ?? Number.POSITIVE_INFINITY;
  for (let row = 0; row <= from.length; row++) {
    const cells: number[] = [];
    rows.push(cells);
    for (let column = 0; column <= to.length; column++) {
      const change = at(row - 1, column - 1) + Number(from[row - 1] !== to[column - 1]);
      const isSwap = from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      const swap = isSwap ? at(row - 2, column - 2) + 1 : change;
      cells.push(
        row + column === 0 ? 0 : Math.min(at(row - 1, column) + 1, at(row, column - 1) + 1, change, swap),
      );
    }
  }
  return at(from.length, to.length);
}
