// Reads the manual's Markdown. In a `console` block a line that starts with "$ " is a command, and the lines
// below it are its output, exactly; a line of "…" stands for any lines. An output that ends in "^C" is that of a
// command that runs until it is interrupted. `npm start`, `wirebin` without a subcommand, and `nginx` start a
// server in place of the one before. `<!-- not run: REASON -->` above a block exempts it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const REPOSITORY: string = join(import.meta.dirname, "../../../..");

const FENCED = /^(?:<!-- not run: ([^\n]+) -->\n)? *```(\w*)\n(.*?)^ *```$/gms;

export interface Block {
  language: string;
  text: string;
  whyNotRun: string | undefined;
}

export interface Step {
  command: string;
  output: string;
}

function read(page: string): string {
  return readFileSync(join(REPOSITORY, page), "utf8");
}

/** The Markdown pages in a folder of the repository. */
export function pagesIn(folder: string): string[] {
  return readdirSync(join(REPOSITORY, folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `${folder}/${name}`);
}

export function blocksOf(page: string): Block[] {
  return [...read(page).matchAll(FENCED)].map(([, whyNotRun, language = "", text = ""]) => ({
    language,
    text,
    whyNotRun,
  }));
}

export function stepsOf({ text }: Block): Step[] {
  return text
    .split(/^\$ /m)
    .slice(1)
    .map((step) => {
      const [command = "", ...output] = step.trimEnd().split("\n");
      return { command, output: output.join("\n") };
    });
}

/** Matches the whole of a text that is this output. */
export function patternOf(output: string): RegExp {
  const lines = output
    .split("\n")
    .map((line) =>
      line.trim() === "…" ? "(?:.*\\n)+" : `${line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}\\n`,
    );
  return new RegExp(`^${output && lines.join("")}$`);
}

/** The targets of a page's links and images, without those that have a scheme. */
export function relativeLinksOf(page: string): string[] {
  const prose = read(page)
    .replace(FENCED, "")
    .replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g)].map(([, target = ""]) => target);
}

/** The anchors that GitHub gives a page's headings. */
export function anchorsOf(page: string): string[] {
  const headings = read(page)
    .replace(FENCED, "")
    .matchAll(/^#+ (.+)$/gm);
  return [...headings].map(([, title = ""]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}
