// Folding, paths and colours, worked out on the lines of indented JSON so that every token stays as sent.

const KEY = /^ *("[^"\\]*(?:\\.[^"\\]*)*"): /;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?:?|-?\d[\d.eE+-]*|true|false|null|[^"\dtfn-]+|./gs;

export type TokenKind = "key" | "string" | "number" | "word" | "plain";

export const opensBlock = (line: string): boolean => line.endsWith("{") || line.endsWith("[");
export const closesBlock = (line: string): boolean => /^ *[\]}]/.test(line);

/** Splits a line into parts that join to it again. */
export function tokensOf(line: string): [kind: TokenKind, text: string][] {
  return (line.match(TOKEN) ?? []).map((text) => [kindOf(text), text]);
}

function kindOf(token: string): TokenKind {
  if (token.startsWith('"')) return token.endsWith('":') ? "key" : "string";
  if (/^-?\d/.test(token)) return "number";
  return /^(true|false|null)$/.test(token) ? "word" : "plain";
}

/** The line that closes the block which a line opens. */
function endOfBlock(lines: readonly string[], start: number): number {
  const indent = lines[start]?.search(/\S/) ?? 0;
  let end = start + 1;
  while (lines[end]?.[indent] === " ") end++;
  return end;
}

/** Up to `limit` lines outside folded blocks, starting at `from`. `end` is the line that closes a folded one. */
export function unfoldedLines(
  lines: readonly string[],
  folded: ReadonlySet<number>,
  limit: number,
  from = 0,
): { at: number; end: number }[] {
  const shown = [];
  for (let at = from; at < lines.length && shown.length < limit; at++) {
    const end = folded.has(at) ? endOfBlock(lines, at) : at;
    shown.push({ at, end });
    at = end;
  }
  return shown;
}

/** The path of the value on a line, as jq writes it. */
export function pathOf(lines: readonly string[], target: number): string {
  const blocks: { path: string; count: number }[] = [];
  let path = "";
  for (const line of lines.slice(0, target + 1)) {
    if (closesBlock(line)) {
      blocks.pop();
      continue;
    }
    const parent = blocks.at(-1);
    if (parent) {
      const key = KEY.exec(line)?.[1] ?? String(parent.count++);
      path = parent.path + (/^"[A-Za-z_]\w*"$/.test(key) ? `.${key.slice(1, -1)}` : `[${key}]`);
    }
    if (opensBlock(line)) blocks.push({ path, count: 0 });
  }
  return path.startsWith(".") ? path : `.${path}`;
}
