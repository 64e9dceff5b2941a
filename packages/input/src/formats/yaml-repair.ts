// libyaml and the readers modelled on it ignore indentation inside quotes and brackets, so many files have
// such lines further left than YAML allows. This finds those nodes and rewrites them as valid YAML of the same
// meaning. It is no parser: it follows the block structure only as far as it takes to tell a quote or a
// bracket that opens a node from one in a comment or in text. Every line keeps its number.

/** What may come before a node without changing its parent: blanks, line breaks, comments, tags and anchors. */
const FILLER = /[ \t\r\n]+|#[^\r\n]*|[!&]\S*|(?<![^\r\n])(?:---(?!\S)|%[^\r\n]*)/y;
const ENTRY_MARK = /[-?:](?!\S)/y;
const BLOCK_HEADER = /[|>][\d+-]*/y;
const KEY_MARK = /[ \t]*:(?!\S)/y;
const PLAIN_END = /:(?![^ \t\r\n])|[ \t]#|[\r\n]|$/g;
const LINE_START = /(?:\r\n?|\n)( *)(?=[^ \r\n])/g;
const FLOW_FILLER = /[ \t\r\n,:]|\?(?!\S)|#[^\r\n]*|[!&][^\s,[\]{}]*/y;
const FLOW_PLAIN_END = /[,[\]{}]|:(?![^\s,[\]{}])|[ \t\r\n]#|$/g;

/** The same YAML, with its quoted scalars and flow collections as the specification wants them. */
export function repairYaml(text: string): string {
  let [at, repaired] = [0, ""];
  const take = (end: number, replacement = text.slice(at, end)): void => {
    [at, repaired] = [end, repaired + replacement];
  };
  /** The column of the key or dash whose value comes next. */
  let parent = -1;
  /** The column at which the next node starts, with its tag and anchor. */
  let column = 0;
  while (at < text.length) {
    const filler = matchAt(FILLER, text, at)?.[0];
    if (filler) {
      const lastBreak = Math.max(filler.lastIndexOf("\n"), filler.lastIndexOf("\r"));
      if (lastBreak !== -1) column = filler.length - lastBreak - 1;
      else if (filler.trim() === "" && /[-?:]/.test(text.charAt(at - 1))) column += filler.length;
      // A tab that indents a line stays, and stays an error.
      take(at + filler.length, lastBreak === -1 && at > 0 ? repairToken(filler) : filler);
    } else if (matchAt(ENTRY_MARK, text, at)) {
      parent = column++;
      take(at + 1);
    } else if (matchAt(BLOCK_HEADER, text, at)) {
      take(BLOCK_HEADER.lastIndex);
      repaired += " ";
      take(blockEnd(text, at, parent));
    } else {
      const isFlow = "\"'[{".includes(text.charAt(at));
      if (isFlow) take(...flowNode(text, at, " ".repeat(parent + 1)));
      else take(search(PLAIN_END, text, at + 1));
      if (matchAt(KEY_MARK, text, at)) {
        parent = column;
        take(KEY_MARK.lastIndex);
      } else if (!isFlow) take(blockEnd(text, at, parent));
    }
  }
  return repaired;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function search(pattern: RegExp, text: string, from: number): number {
  return matchAt(pattern, text, from)?.index ?? text.length;
}

/** Where a plain or block scalar ends: before the next line that is not indented more than its parent. */
function blockEnd(text: string, from: number, parent: number): number {
  let line = matchAt(LINE_START, text, from);
  while (line && (line[1] as string).length > parent) line = LINE_START.exec(text);
  return line?.index ?? text.length;
}

/** The end of the quoted scalar or flow collection at `start`, and its text with each later line indented. */
function flowNode(text: string, start: number, indent: string): [end: number, repaired: string] {
  let [at, depth, repaired] = [start, 0, ""];
  do {
    const char = text.charAt(at);
    let end = at + 1;
    if ("[{".includes(char)) depth++;
    else if ("]}".includes(char)) depth--;
    else if ("\"'".includes(char)) end = quoteEnd(text, at);
    else end = matchAt(FLOW_FILLER, text, at) ? FLOW_FILLER.lastIndex : search(FLOW_PLAIN_END, text, end);
    repaired += repairToken(text.slice(at, end));
    at = end;
  } while (depth > 0 && at < text.length);
  return [at, repaired.replace(/\r\n?|\n/g, `$&${indent}`)];
}

function quoteEnd(text: string, open: number): number {
  const marks = text[open] === '"' ? /\\.|"/gs : /''|'/g;
  let mark = matchAt(marks, text, open + 1);
  while (mark?.[0].length === 2) mark = marks.exec(text);
  return mark ? mark.index + 1 : text.length;
}

/** Other readers also take a tab between tokens, a comment with no blank before it, a lone dash, and `\'`. */
function repairToken(token: string): string {
  if (token.trim() === "") return token.replaceAll("\t", " ");
  if (token[0] === "#") return ` ${token}`;
  if (token === "-") return '"-"';
  return token[0] === '"' ? token.replace(/\\./gs, (pair) => (pair === "\\'" ? "'" : pair)) : token;
}
