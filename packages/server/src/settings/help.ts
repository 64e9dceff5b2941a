import { type NamedSetting, namedSettings, type Settings } from "./table.ts";

/** Each heading stands before the setting that begins its group, in the order of the table. */
const HEADINGS: Readonly<Record<string, string>> = {
  host: "Listening",
  catchAll: "Replies",
  log: "The log",
  contract: "Checking requests",
  bin: "Bins",
  token: "Access, TLS and metrics",
  maxBuffered: "Limits",
} satisfies Partial<Record<keyof Settings, string>>;

function usage({ flag, kind }: NamedSetting): string {
  return kind.placeholder ? `${flag} ${kind.placeholder}` : flag;
}

const WIDTH = 100;
const INDENT = "      ";

/** Breaks a text between words, into indented lines that fit the width. */
function wrapped(text: string): string {
  const line = new RegExp(`\\S.{0,${WIDTH - INDENT.length - 1}}(?= |$)|\\S+`, "g");
  return (text.match(line) ?? []).map((each) => INDENT + each).join("\n");
}

/** The part of `--help` that lists the settings. */
export function settingsHelp(): string {
  const entries = namedSettings().map((setting) => {
    const facts = setting.default ? `${setting.variable}, default ${setting.default}` : setting.variable;
    const heading = setting.key in HEADINGS ? `\n${HEADINGS[setting.key]}:\n` : "";
    return `${heading}  ${usage(setting)}  [${facts}]\n${wrapped(setting.help)}`;
  });
  return `Each flag can also be set by the environment variable in its brackets; the flag wins.
Sizes take KiB, MiB or GiB, and times take ms, s, m, h or d.
${entries.join("\n")}
`;
}

/** The table in docs/reference/settings.md. */
export function settingsTable(): string {
  const rows = namedSettings().map((setting) => {
    const codes = [usage(setting), setting.variable, setting.default].map((text) =>
      text ? `\`${text}\`` : "",
    );
    return `| ${[...codes, setting.help].map((cell) => cell.replace(/[|]/g, "\\|")).join(" | ")} |`;
  });
  return ["| flag | variable | default | meaning |", "| --- | --- | --- | --- |", ...rows].join("\n");
}
