import { diffArrays } from "diff";

const TIME_LIMIT_MS = 300;

/** A run of lines that are the same on both sides, or of those that stand in each other's place. */
export interface Block {
  readonly isChange: boolean;
  readonly left: readonly string[];
  readonly right: readonly string[];
}

/** Aligns two texts. If that takes too long, all from the first difference to the last is one rough change. */
export function diffBlocks(
  left: readonly string[],
  right: readonly string[],
  timeout: number = TIME_LIMIT_MS,
): { blocks: Block[]; isRough: boolean } {
  const shorter = Math.min(left.length, right.length);
  let [head, tail] = [0, 0];
  while (head < shorter && left[head] === right[head]) head++;
  while (head + tail < shorter && left.at(-1 - tail) === right.at(-1 - tail)) tail++;
  const [before, after] = [left.slice(head, left.length - tail), right.slice(head, right.length - tail)];
  const changes = diffArrays(before, after, { timeout });

  const same = (lines: string[]): Block => ({ isChange: false, left: lines, right: lines });
  const blocks = [same(left.slice(0, head))];
  if (!changes) blocks.push({ isChange: true, left: before, right: after });
  for (const { added, removed, value } of changes ?? []) {
    if (added || removed) {
      const begun = blocks.at(-1)?.isChange ? blocks.pop() : undefined;
      blocks.push({ left: [], right: [], ...begun, isChange: true, [added ? "right" : "left"]: value });
    } else blocks.push(same(value));
  }
  blocks.push(same(left.slice(left.length - tail)));
  return { blocks: blocks.filter((block) => block.left.length + block.right.length > 0), isRough: !changes };
}

/** A long line, cut to the part where it starts to differ from the other. */
export function excerpt(line: string, other = "", length = 600): string {
  if (line.length <= length) return line;
  let common = 0;
  while (common < line.length && line[common] === other[common]) common++;
  const start = common === line.length && line === other ? 0 : Math.max(0, common - length / 4);
  return `${start > 0 ? "…" : ""}${line.slice(start, start + length)}${start + length < line.length ? "…" : ""}`;
}
