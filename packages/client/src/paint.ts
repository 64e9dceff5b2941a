import { escapeControls } from "@wirebin/core";

const MAX_LINE_LENGTH = 500;
const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

/** Makes a stranger's text fit for a terminal: cut, escaped and then coloured. */
export type Paint = (style: keyof typeof STYLES | undefined, text: string) => string;

export function painter(hasColor: boolean): Paint {
  return (style, text) => {
    const safe = escapeControls(
      text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH).toWellFormed()}…` : text,
    );
    return hasColor && style ? `\x1b[${STYLES[style]}m${safe}\x1b[0m` : safe;
  };
}
