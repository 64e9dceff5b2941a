/** Indenting multiplies size by depth, so a reply that would pass this length stays compact. */
const MAX_INDENTED = 16 * 1024 * 1024;

/** Valid, compact JSON that is written out as it is, so that its numbers keep their digits. */
export class RawJson {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/**
 * Like `JSON.stringify`, but writes a `RawJson` as its text, a bigint as its digits, and half of a
 * surrogate pair, which jq cannot read, as U+FFFD.
 */
export function stringify(value: unknown): string {
  if (value instanceof RawJson) return value.text;
  if (typeof value === "string") return JSON.stringify(value.toWellFormed());
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  if (Array.isArray(value)) {
    const isNumbers = value.every((item) => typeof item === "number");
    return isNumbers ? JSON.stringify(value) : `[${value.map(stringify).join(",")}]`;
  }
  if (typeof (value as { toJSON?: unknown }).toJSON === "function") return JSON.stringify(value);
  let members = "";
  for (const [name, member] of Object.entries(value)) {
    if (member !== undefined) members += `${members && ","}${stringify(name)}:${stringify(member)}`;
  }
  return `{${members}}`;
}

/** Indents compact JSON by two spaces, leaving every token as it is. */
export function indentJson(compact: string): string {
  if (compact.length > MAX_INDENTED) return compact;
  let out = "";
  let from = 0;
  let depth = 0;
  const insert = (at: number, space: string = `\n${"  ".repeat(depth)}`): void => {
    out += compact.slice(from, at) + space;
    from = at;
  };
  for (let at = 0; at < compact.length; at++) {
    const character = compact[at];
    if (character === '"') {
      for (at++; at < compact.length && compact[at] !== '"'; at++) if (compact[at] === "\\") at++;
    } else if (character === "{" || character === "[") {
      if (compact[at + 1] === "}" || compact[at + 1] === "]") at++;
      else {
        depth++;
        insert(at + 1);
      }
    } else if (character === "}" || character === "]") {
      depth--;
      insert(at);
    } else if (character === ",") insert(at + 1);
    else if (character === ":") insert(at + 1, " ");
    if (out.length > MAX_INDENTED) return compact;
  }
  return out + compact.slice(from);
}
