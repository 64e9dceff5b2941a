// The terminal commands that the page offers. They hold the bin's key, but never the server's token.
import { shellQuote } from "@wirebin/core/text/html";
import { type Access, BASE, fragmentOf, TOKEN } from "./api.ts";

/** Passes the shell's variable on, and stops with a hint if it is not set. */
const TOKEN_FROM_SHELL = `WIREBIN_TOKEN=\${WIREBIN_TOKEN:?set it to the token of the server} `;

function command(name: string, access: Access): string {
  return `${TOKEN ? TOKEN_FROM_SHELL : ""}wirebin ${name} ${shellQuote(`${BASE}/ui${fragmentOf(access)}`)}`;
}

export function tailCommand(access: Access): string {
  return command("tail", access);
}

export function replayCommand(access: Access, id: number): string {
  return `${command("replay", access)} ${id} --to http://localhost:3000/hook`;
}
