// The arguments of `tail` and `replay`. An error is one line and quotes no URL, since one may hold the key.
import { isToken, type Search } from "@wirebin/core";
import type { BinAddress } from "./bin-client.ts";
import type { ConnectOptions } from "./connect.ts";
import { CONNECT_FLAGS, readConnectFlags } from "./curl-flags.ts";
import { splitArguments } from "./flags.ts";
import { isUrlOfBin, LOOP_MESSAGE } from "./loop.ts";

/** Where captures are sent, and how to reach it. */
export interface Target {
  readonly url: URL;
  readonly connect: ConnectOptions;
}

export interface TailCommand {
  readonly bin: BinAddress;
  readonly includesStored: boolean;
  readonly search: Search;
  readonly target: Target | undefined;
}

export interface ReplayCommand {
  readonly bin: BinAddress;
  readonly captureId: number;
  readonly target: Target;
  /** Given if the capture is to be signed afresh. */
  readonly secret: string | undefined;
}

export const BIN_URL_HELP = `URL is the bin's page, http://HOST/ui#ID:KEY. Without it, WIREBIN_BIN_URL is read, which keeps the
key out of the process list. For a server with --token, set WIREBIN_TOKEN or put ?wirebin_token=…
before the #.`;

export const TAIL_FLAGS = {
  all: { type: "boolean" },
  forward: { type: "string" },
  method: { type: "string" },
  path: { type: "string" },
  header: { type: "string" },
  ...CONNECT_FLAGS,
} as const;

export const REPLAY_FLAGS = {
  to: { type: "string" },
  resign: { type: "boolean" },
  ...CONNECT_FLAGS,
} as const;

export function parseTailCommand(args: readonly string[], env: NodeJS.ProcessEnv): TailCommand {
  const { operands, given } = splitArguments(args, TAIL_FLAGS);
  if (operands.length > 1) throw new Error("tail: too many arguments; see wirebin tail --help");
  const bin = parsePageUrl(operands[0] ?? env.WIREBIN_BIN_URL, env);
  const forward = given("forward").at(-1);
  const target =
    forward === undefined ? undefined : parseTarget("--forward", forward, readConnectFlags(given));
  if (target && isUrlOfBin(target.url, bin)) throw new Error(LOOP_MESSAGE);
  const unused = (["cacert", "insecure", "resolve"] as const).find((flag) => given(flag).length > 0);
  if (!target && unused) throw new Error(`--${unused}: applies only to the target of --forward`);
  return { bin, includesStored: given("all").length > 0, search: parseSearch(given), target };
}

export function parseReplayCommand(args: readonly string[], env: NodeJS.ProcessEnv): ReplayCommand {
  const { operands, given } = splitArguments(args, REPLAY_FLAGS);
  const id = operands.at(-1) ?? "";
  if (!/^[1-9]\d{0,14}$/.test(id))
    throw new Error("replay: expected a request's id, such as 1, after the URL");
  if (operands.length > 2) throw new Error("replay: too many arguments; see wirebin replay --help");
  const bin = parsePageUrl(operands.at(-2) ?? env.WIREBIN_BIN_URL, env);
  const to = given("to").at(-1);
  if (to === undefined) throw new Error("replay: expected --to TARGET");
  const target = parseTarget("--to", to, readConnectFlags(given));
  const isResigned = given("resign").length > 0;
  const secret = isResigned ? env.WIREBIN_SIGNING_SECRET : undefined;
  if (isResigned && !secret) throw new Error("--resign: expected the secret in WIREBIN_SIGNING_SECRET");
  return { bin, captureId: Number(id), target, secret };
}

function parseSearch(given: (flag: keyof Search) => string[]): Search {
  for (const flag of ["method", "path"] as const)
    if (given(flag).length > 1)
      throw new Error(`--${flag}: expected only one, since a request must fit all filters`);
  const [[method], [path], header] = [given("method"), given("path"), given("header")];
  if (method !== undefined && !isToken(method))
    throw new Error("--method: expected one method, such as POST");
  if (path && !/^(\/|\*$)/.test(path)) throw new Error("--path: expected a path that starts with /");
  if (!header.every((each) => isToken(each.split(":", 1)[0] ?? "")))
    throw new Error("--header: expected NAME or NAME:VALUE");
  return {
    ...(method !== undefined && { method }),
    ...(path !== undefined && { path }),
    ...(header.length > 0 && { header }),
  };
}

/** Undefined for any other text, and for a URL with a user or a password. */
export function httpUrl(text = ""): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.password ? url : undefined;
}

function parseTarget(flag: string, text: string, connect: ConnectOptions): Target {
  const url = httpUrl(text);
  if (!url) throw new Error(`${flag}: expected an http:// or https:// URL without a user or password`);
  return { url, connect };
}

function parsePageUrl(text: string | undefined, env: NodeJS.ProcessEnv): BinAddress {
  const url = httpUrl(text);
  const prefix = /^(.*)\/ui\/?$/.exec(url?.pathname ?? "")?.[1];
  const [, id, key] = /^#([\w.~-]+):([!-~]+)$/.exec(decoded(url?.hash ?? "")) ?? [];
  if (!url || prefix === undefined || !id || !key)
    throw new Error("Expected a bin's page URL, http://HOST/ui#ID:KEY, as an argument or in WIREBIN_BIN_URL");
  return { base: url.origin + prefix, prefix, id, key, token: tokenFor(url, env) };
}

/** The server's token: the URL's, or else that of the environment. */
export function tokenFor(url: URL, env: NodeJS.ProcessEnv): string | undefined {
  // A token has no spaces, so a space was a + that nobody encoded.
  const token = url.searchParams.get("wirebin_token")?.replaceAll(" ", "+") || env.WIREBIN_TOKEN || undefined;
  if (token && !/^[!-~]+$/.test(token)) throw new Error("The token may have only visible ASCII characters");
  return token;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
