/** A shorter part of a token gives little away, and is too likely to be ordinary text. */
const MIN_PART = 8;
/** Where the parser of a header, a cookie, a target or a form would cut a token, or change it. */
const SEPARATORS = /[,;&=?#"\\]|%[\da-f]{2}/i;

/**
 * Matches the token, or a part of it that a parser would cut out. `gap` is what lies between two
 * characters: one NUL in the bytes of UTF-16, and three in those of UTF-32.
 */
export function tokenPattern(token: string, gap: string = ""): RegExp {
  const parts = token.split(SEPARATORS).filter((part) => part.length >= MIN_PART && part !== token);
  return anyOf([token, ...parts.sort((a, b) => b.length - a.length)], gap);
}

/** Matches each run of `MIN_PART` characters of the token, and all of a shorter one. */
export function excerptPattern(token: string): RegExp {
  const length = Math.max(1, token.length - MIN_PART + 1);
  const excerpts = Array.from({ length }, (_excerpt, at) => token.slice(at, at + MIN_PART));
  return anyOf(excerpts, "");
}

/** Ignores case, since header names and some messages are lower-cased. */
function anyOf(texts: readonly string[], gap: string): RegExp {
  const sources = texts.map((text) => [...text].map((character) => spellings(character, gap)).join(gap));
  return new RegExp(sources.join("|"), "gi");
}

/** An ASCII character as it is, or JSON-escaped or percent-encoded up to twice. */
function spellings(character: string, gap: string): string {
  const code = character.charCodeAt(0).toString(16).padStart(2, "0");
  const spaced = (text: string): string => [...text].join(gap);
  const backslash = `(?:\\\\${gap})`;
  const forms = [
    `%${gap}(?:${spaced("25")}${gap})?${spaced(code)}`,
    `${backslash}{1,2}${spaced(`u00${code}`)}`,
    /\w/.test(character) ? character : `${backslash}{0,3}\\x${code}`,
  ];
  // A query or a form reads an unencoded + as a space.
  if (character === "+") forms.push(" ");
  return `(?:${forms.join("|")})`;
}
