// The `regex` format: the syntax of an ECMAScript 2025 pattern without flags. `new RegExp` cannot judge it,
// since each runtime has its own limits on length, nesting and groups, and older ones lack newer syntax.

const QUANTIFIER = /[*+?]\??|\{(\d+)(?:,(\d*))?\}\??/y;
const GROUP_START = /\((?!\?)|\(\?(?:<?[=!]|<([^>]*)>|([ims]{0,3})(-[ims]{0,3})?:)/y;
const CLASS_ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|c\w|[0-3][0-7]{0,2}|[4-7][0-7]?|[^c])/y;
const NAME_ESCAPE = /\\u(?:[\da-fA-F]{4}|\{[\da-fA-F]{1,6}\})/g;
const NOT_IN_NAME = /^[^\p{ID_Start}$_]|[^\p{ID_Continue}$\u200c\u200d]/u;
const CONTROLS: Readonly<Record<string, number>> = { b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Whether the text is a pattern. `\Z` is refused, as an anchor of other languages that means "Z" here. */
export function isRegex(text: string): boolean {
  if (/[^\\]\\Z/.test(text)) return false;
  /** Where the last group of each name starts. */
  const names = new Map<string, number>();
  /** The depths of the lookbehinds that are open: the one kind of group that cannot be repeated. */
  const lookbehinds: number[] = [];
  const references: number[] = [];
  let [at, depth, lastBar, canRepeat] = [0, 0, -1, false];
  while (at < text.length) {
    const char = text.charAt(at);
    const quantifier = "*+?{".includes(char) && matchAt(QUANTIFIER, text, at);
    if (quantifier) {
      const [whole, least, most] = quantifier;
      if (!canRepeat || (most && Number(least) > Number(most))) return false;
      at += whole.length;
      canRepeat = false;
    } else if (char === "(") {
      const start = matchAt(GROUP_START, text, at);
      if (!start) return false;
      const [whole, name, flagsOn = "", flagsOff = ""] = start;
      if (whole === "(?-:" || /(.).*\1/.test(flagsOn + flagsOff)) return false;
      if (name !== undefined) {
        // Only groups in different alternatives may share a name.
        if (!isGroupName(name) || (names.get(name) ?? -1) > lastBar) return false;
        names.set(name, at);
      }
      if (whole === "(?<=" || whole === "(?<!") lookbehinds.push(depth);
      depth++;
      at += whole.length;
      canRepeat = false;
    } else if (char === ")") {
      if (--depth < 0) return false;
      canRepeat = lookbehinds.at(-1) !== depth;
      if (!canRepeat) lookbehinds.pop();
      at++;
    } else if (char === "[") {
      at = classEnd(text, at);
      if (at === -1) return false;
      canRepeat = true;
    } else if (char === "\\") {
      const escaped = text.charAt(at + 1);
      if (escaped === "") return false;
      at += 2;
      if (escaped === "k") references.push(at);
      canRepeat = escaped !== "b" && escaped !== "B";
    } else {
      if (char === "|") lastBar = at;
      canRepeat = !"|^$".includes(char);
      at++;
    }
  }
  // `\k` is a plain "k" in a pattern that names no group.
  const isKnown = (start: number): boolean => names.has(matchAt(/<([^>]*)>/y, text, start)?.[1] ?? "");
  return depth === 0 && (names.size === 0 || references.every(isKnown));
}

function isGroupName(name: string): boolean {
  return name !== "" && !NOT_IN_NAME.test(name.replace(NAME_ESCAPE, "_"));
}

/** The index after the class that opens at `open`, or -1 if it is not closed or has a range out of order. */
function classEnd(text: string, open: number): number {
  let at = text[open + 1] === "^" ? open + 2 : open + 1;
  const readMember = (): number => {
    const member = (text[at] === "\\" && matchAt(CLASS_ESCAPE, text, at)?.[0]) || text.charAt(at);
    at += member.length;
    return codeOf(member);
  };
  while (at < text.length && text[at] !== "]") {
    const from = readMember();
    if (text[at] !== "-" || text[at + 1] === "]") continue;
    at++;
    if (from > readMember()) return -1;
  }
  return at < text.length ? at + 1 : -1;
}

/** The code unit that a member of a class stands for. A set such as `\d` gives NaN, which is in no order. */
function codeOf(member: string): number {
  if (member.length < 2) return member.charCodeAt(0);
  const kind = member.charAt(1);
  if ("dDsSwW".includes(kind)) return Number.NaN;
  if ("01234567".includes(kind)) return Number.parseInt(member.slice(1), 8);
  if (member.length === 2) return CONTROLS[kind] ?? kind.charCodeAt(0);
  return kind === "c" ? member.charCodeAt(2) % 32 : Number.parseInt(member.slice(2), 16);
}
