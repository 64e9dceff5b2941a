import { remembered } from "../remembered.ts";

const TOKEN = /\\Q[\s\S]*?(?:\\E|$)|\\[pPxu]\{[^}]*\}|\\[\s\S]|\{\d+(?:,\d*)?\}|\(\?P<|\(\?P=\w+\)|[\s\S]/gu;
const ANCHORS: Record<string, string> = { A: "(?<![^])", z: "(?![^])", Z: "(?=\\n?(?![^]))" };
/** Java's names for classes of ASCII characters. */
const CLASSES: Record<string, string> = {
  Alpha: "a-zA-Z",
  Alnum: "a-zA-Z0-9",
  Digit: "0-9",
  XDigit: "0-9a-fA-F",
  Lower: "a-z",
  Upper: "A-Z",
  Blank: " \\t",
  Space: " \\t-\\r",
  Punct: "!-\\/:-@\\[-`\\{-~",
  Graph: "!-~",
  Print: " -~",
  Cntrl: "\\x00-\\x1f\\x7f",
};
/** Holds only patterns from schemas, never a request's text. */
const compiled = new Map<string, RegExp>();

/** A schema's pattern, compiled once. One that only JavaScript's syntax without the `u` flag allows is read so. */
export function userPattern(source: string): RegExp {
  return remembered(compiled, source, () => {
    try {
      return unicodePattern(source);
    } catch {
      return new RegExp(source);
    }
  });
}

/** Compiles a pattern with the `u` flag, translating Java's and Python's spellings. Throws rather than change its meaning. */
export function unicodePattern(source: string): RegExp {
  try {
    return new RegExp(source, "u");
  } catch {
    const [prefix = "", flags = ""] = /^\(\?([ims]+)\)/.exec(source) ?? [];
    return new RegExp(translate(source.slice(prefix.length)), `u${flags}`);
  }
}

function literal(text: string): string {
  return [...text].map((each) => `\\u{${each.codePointAt(0)?.toString(16)}}`).join("");
}

function translate(source: string): string {
  let inClass = false;
  const isSet = (token = ""): boolean => /^\\[dswp]/i.test(token);
  const translated = [...(source.match(TOKEN) ?? [])].map((token, index, tokens) => {
    const [before, after] = [tokens[index - 1], tokens[index + 1]];
    if (token[0] === "\\") return translateEscape(token, inClass);
    if (inClass) {
      if ((token === "[" && after === ":") || (token === "&" && after === "&")) {
        throw new SyntaxError("a class within a class");
      }
      inClass = token !== "]";
      return token === "-" && (isSet(before) || isSet(after)) ? "\\-" : token;
    }
    inClass = token === "[";
    if (token === "{" && after === ",") throw new SyntaxError("{,n} differs between languages");
    if (token.startsWith("(?P")) return token === "(?P<" ? "(?<" : `\\k<${token.slice(4, -1)}>`;
    return /^[\]{}]$/.test(token) ? literal(token) : token;
  });
  return translated.join("");
}

function translateEscape(token: string, inClass: boolean): string {
  const letter = token[1] ?? "";
  if (letter === "Q") return literal(token.slice(2).replace(/\\E$/, ""));
  if (token.startsWith("\\x{")) return `\\u${token.slice(2)}`;
  if (/^\\p\{/i.test(token)) {
    const name = token.slice(3, -1);
    const members = CLASSES[name];
    if (members && !inClass) return `[${letter === "P" ? "^" : ""}${members}]`;
    if (members && letter === "p") return members;
    const bare = name.replace(/^Is/, "");
    const isScript = /^(Latin|Greek|Cyrillic|Han|Hiragana|Katakana|Hangul|Arabic|Hebrew|Thai)$/.test(bare);
    return `\\${letter}{${isScript ? "Script=" : ""}${bare}}`;
  }
  if (/[^a-z\d]/i.test(letter)) return literal(token.slice(1));
  return inClass ? token : (ANCHORS[letter] ?? token);
}
