/**
 * How many insertions, deletions, replacements and swaps of neighbours turn one sequence into the other.
 * `replacing` gives the cost of putting one item in another's place.
 */
export function editDistance(
  from: ArrayLike<string>,
  to: ArrayLike<string>,
  replacing: (a: string, b: string) => number = (a, b) => Number(a !== b),
): number {
  const cell = (cells: readonly number[], column: number): number => cells[column] as number;
  let twoAbove: number[] = [];
  let above = Array.from({ length: to.length + 1 }, (_cell, column) => column);
  for (let i = 0; i < from.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < to.length; j++) {
      const replaced = cell(above, j) + replacing(from[i] as string, to[j] as string);
      const isSwap = from[i] === to[j - 1] && from[i - 1] === to[j];
      const swapped = isSwap ? cell(twoAbove, j - 1) + 1 : replaced;
      row.push(Math.min(replaced, swapped, cell(above, j + 1) + 1, cell(row, j) + 1));
    }
    [twoAbove, above] = [above, row];
  }
  return cell(above, to.length);
}
