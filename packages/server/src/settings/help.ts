import { type NamedSetting, namedSettings, type Settings } from "./table.ts";

/** Each heading stands before the setting that begins its group, in the order of the table. */
const HEADINGS: Readonly<Record<string, string>> = {
  host: "Listening",
  catchAll: "Replies",
  log: "The log",
  contract: "Checking requests",
  bin: "Bins",
  token: "Exposing it",
  maxBuffered: "Limits",
} satisfies Partial<Record<keyof Settings, string>>;

function usage({ flag, kind }: NamedSetting): string {
  return kind.placeholder ? `${flag} ${kind.placeholder}` : flag;
}

/** What `--help` prints. */
export function helpText(): string {
  const entries = namedSettings().map((setting) => {
    const facts = setting.default ? `${setting.variable}, default ${setting.default}` : setting.variable;
    const heading = setting.key in HEADINGS ? `\n${HEADINGS[setting.key]}:\n` : "";
    return `${heading}  ${usage(setting)}  [${facts}]\n      ${setting.help}`;
  });
  return `wirebin: an HTTP debug server. Send any request to /echo to see what arrived.

Usage: wirebin [flags]
       wirebin healthcheck [flags]   exits with 0 if the server with these settings is well
       wirebin probe URL   finds out what a proxy in front of a wirebin does; see wirebin probe --help
       wirebin report URL [--junit FILE]   shows which requests broke the --contract
       wirebin tail [URL] [--all] [--forward TARGET]   prints a bin's new requests, and sends them on
       wirebin replay [URL] ID --to TARGET [--resign]   sends one of them again

For tail and replay, URL is a bin's page, http://HOST/ui#ID:KEY; see wirebin tail --help and wirebin replay --help.

Examples:
  wirebin -p 9000                       listens on another port; -p is short for --port
  wirebin --engine wire                 shows exact bytes at /raw, and speaks HTTP/2
  wirebin --contract openapi.yaml       checks requests sent to /check
  wirebin --contract openapi.yaml --mock-port 4010   and answers them there, as an SDK expects
  wirebin --bin hooks:KEY --store sqlite:bins.db   keeps what is sent to /b/hooks
${entries.join("\n")}

  --help, --version

A flag wins over its variable. Sizes take KiB, MiB or GiB; times take ms, s, m, h or d.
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
