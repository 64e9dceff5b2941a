// The TOML library has no limit on values and no hook for one, so a first pass counts them. It knows only
// strings, comments, brackets and keys, and leaves every syntax error for the library to report.
import { MAX_DEPTH } from "@wirebin/core";
import { tooDeep, valueCounter } from "./data.ts";

/** The tables within a table, by name. A key such as `a.b.c` adds only those that are new. */
type Table = Map<string, Table>;

/** Throws once a TOML text has shown more values than a body may have. */
export function limitTomlValues(text: string): void {
  const count = valueCounter();
  const root: Table = new Map();
  const open: (Table | "array")[] = [];
  let section = root;
  let key: string[] = [];
  let expectsKey = true;
  // A number or a date may be several tokens.
  let isInItem = false;

  const descend = (from: Table, names: readonly string[]): Table =>
    names.reduce((table, name) => {
      const known = table.get(name);
      if (known) return known;
      count();
      const added: Table = new Map();
      table.set(name, added);
      return added;
    }, from);

  const tokens = /"""|'''|[#"'[\]{}=,\n]|[^\s#"'[\]{}=,.]+/g;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token] = match;
    const parent = open.at(-1) ?? section;
    if (token === "," || token === "[") isInItem = false;
    if (token === "#") {
      tokens.lastIndex = endOf(text, "\n", match.index) - 1;
    } else if (token === "\n" || token === ",") {
      if (token === "," || open.length === 0) expectsKey = parent !== "array";
      // Blank lines are skipped at once.
      while (text.charCodeAt(tokens.lastIndex) <= 0x20) tokens.lastIndex++;
    } else if (token === "=") {
      if (parent !== "array") descend(parent, key.slice(0, -1));
      count();
      key = [];
      expectsKey = false;
    } else if (token === "]" && open.length === 0) {
      if (key.length === 0) continue;
      // `[[name]]` starts a new table each time.
      if (text[tokens.lastIndex] === "]") descend(root, key.slice(0, -1)).delete(key.at(-1) ?? "");
      section = descend(root, key);
      key = [];
    } else if (token === "]" || token === "}") {
      open.pop();
      expectsKey = false;
    } else if (token === "[" || token === "{") {
      if (expectsKey) continue;
      if (parent === "array") count();
      // The library refuses this nesting when it gets here, with the position.
      if (open.push(token === "[" ? "array" : new Map()) > MAX_DEPTH) return;
      expectsKey = token === "{";
    } else {
      if (token[0] === '"' || token[0] === "'") tokens.lastIndex = endOfString(text, token, tokens.lastIndex);
      if (parent === "array" && !isInItem) count();
      isInItem = true;
      if (!expectsKey) continue;
      if (key.push(text.slice(match.index, tokens.lastIndex)) > MAX_DEPTH) throw tooDeep();
    }
  }
}

/** The offset after the next `mark`, or one past the end of the text. */
function endOf(text: string, mark: string, from: number): number {
  const found = text.indexOf(mark, from);
  return found === -1 ? text.length + 1 : found + mark.length;
}

function endOfString(text: string, quote: string, from: number): number {
  let at = from;
  const first = quote[0];
  while (at < text.length && !(text[at] === first && text.startsWith(quote, at))) {
    at += first === '"' && text[at] === "\\" ? 2 : 1;
  }
  at += quote.length;
  // A multi-line string may end in quotes of its own.
  while (quote.length === 3 && text[at] === first) at++;
  return at;
}
