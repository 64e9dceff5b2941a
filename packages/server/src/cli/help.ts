// What `--help` prints. Every example has to work on every runtime, Node 20 included.
import type { CommandInfo } from "@wirebin/client";
import { settingsHelp } from "../settings/help.ts";

const EXAMPLES: readonly Row[] = [
  ["wirebin -p 9000", "listens on another port; -p is short for --port"],
  ["wirebin --engine wire", "shows exact bytes at /raw, and speaks HTTP/2"],
  ["wirebin --bin hooks:KEY", "keeps what is sent to /b/hooks"],
  ["wirebin --contract api.yaml", "checks the requests sent to /check"],
  ["wirebin --contract api.yaml --mock-port 4010", "also answers as that API would, on port 4010"],
];

/** What `wirebin healthcheck --help` prints below its summary. */
export const HEALTHCHECK_HELP = `Usage: wirebin healthcheck [flags]

It asks for /health, and is meant for a container's HEALTHCHECK. It takes the server's flags and
environment variables, so give it the same ones. These tell it where to ask:

  --host HOST      The address that the server listens on  [WIREBIN_HOST, default 127.0.0.1]
  -p, --port N     The server's port  [PORT, default 8000]
  --prefix PATH    The path that the server's routes are under  [WIREBIN_PREFIX]
  --tls-cert FILE  If set, ask over HTTPS, without verifying the certificate  [WIREBIN_TLS_CERT]

Example:
  wirebin healthcheck --port 9000

It exits with 0 if the server answers within 3 seconds that it is healthy, with 1 if it does not,
and with 2 for a bad argument.
`;

type Row = readonly [left: string, right: string];

function columns(rows: readonly Row[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

/** The help of `wirebin` itself: the commands, and the server's flags. */
export function mainHelp(commands: readonly CommandInfo[]): string {
  return `wirebin: an HTTP debug server. Send any request to /echo to see what arrived.

Usage:
${columns([
  ["wirebin [flags]", "starts the server"],
  ["wirebin COMMAND …", "runs one of the commands below"],
  ["wirebin help [COMMAND]", "prints this help, or a command's own; so do --help and -h"],
  ["wirebin --version", "prints the version"],
])}

Commands:
${columns(commands.map(({ name, summary }) => [name, summary]))}

Examples:
${columns(EXAMPLES)}

${settingsHelp()}`;
}

export function commandHelp({ name, summary, help }: CommandInfo): string {
  return `wirebin ${name}: ${summary}.\n\n${help}`;
}
