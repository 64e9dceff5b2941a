/** Where a bin is, and what opens it. */
export interface BinAddress {
  /** The server's origin and prefix, without a final slash. */
  readonly base: string;
  readonly prefix: string;
  readonly id: string;
  readonly key: string;
  readonly token: string | undefined;
}

export interface TailCommand {
  readonly name: "tail";
  readonly bin: BinAddress;
  readonly includesStored: boolean;
  readonly target: URL | undefined;
}

export interface ReplayCommand {
  readonly name: "replay";
  readonly bin: BinAddress;
  readonly captureId: number;
  readonly target: URL;
  /** Given if the capture is to be signed afresh. */
  readonly secret: string | undefined;
}

export type Command = TailCommand | ReplayCommand;

/** Reads `tail …` or `replay …`. Throws a one-line error, which quotes no URL, since one may hold the key. */
export function parseCommand([name, ...args]: readonly string[], env: NodeJS.ProcessEnv): Command {
  const isTail = name === "tail";
  const [targetFlag, switchFlag] = isTail ? ["--forward", "--all"] : ["--to", "--resign"];
  const operands: string[] = [];
  let target: URL | undefined;
  let isSwitchOn = false;
  for (let arg = args.shift(); arg !== undefined; arg = args.shift()) {
    const [, flag, inline] = /^(-[^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
    if (flag === undefined) operands.push(arg);
    else if (flag === targetFlag) target = parseTarget(flag, inline ?? args.shift());
    else if (flag !== switchFlag) throw new Error(`${JSON.stringify(flag)}: no such flag; see --help`);
    else if (inline !== undefined) throw new Error(`${flag}: takes no value`);
    else isSwitchOn = true;
  }
  const idText = isTail ? undefined : operands.pop();
  if (!isTail && !/^[1-9]\d{0,14}$/.test(idText ?? ""))
    throw new Error("replay: expected a request's id, such as 1, after the URL");
  if (operands.length > 1) throw new Error(`${name}: too many arguments; see --help`);
  const bin = parsePageUrl(operands[0] ?? env.WIREBIN_BIN_URL, env);
  if (target && `${target.origin}${target.pathname}/`.startsWith(`${bin.base}/b/${bin.id}/`) && isTail)
    throw new Error("--forward: that is the bin itself, so each request would go round for ever");
  if (isTail) return { name, bin, includesStored: isSwitchOn, target };

  if (!target) throw new Error("replay: expected --to TARGET");
  const secret = isSwitchOn ? env.WIREBIN_SIGNING_SECRET : undefined;
  if (isSwitchOn && !secret) throw new Error("--resign: expected the secret in WIREBIN_SIGNING_SECRET");
  return { name: "replay", bin, captureId: Number(idText), target, secret };
}

/** Undefined for any other text, and for a URL with a user or a password. */
export function httpUrl(text = ""): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.password ? url : undefined;
}

function parseTarget(flag: string, text: string | undefined): URL {
  const url = httpUrl(text);
  if (!url) throw new Error(`${flag}: expected an http:// or https:// URL without a user or password`);
  return url;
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
