import { httpUrl, tokenFor } from "./arguments.ts";
import type { ConnectOptions } from "./connect.ts";
import { type CurlOptions, secretsIn } from "./curl-flags.ts";
import type { Field } from "./http/reply-reader.ts";

/** The URL of a wirebin, and how to reach it. */
export interface Site {
  readonly url: URL;
  /** The origin and the prefix. */
  readonly base: string;
  /** The URL's path, without a final slash. */
  readonly prefix: string;
  /** What every request carries. */
  readonly headers: readonly Field[];
  readonly connect: ConnectOptions;
  /** What must not be printed. */
  readonly secrets: readonly string[];
}

export function parseSite(
  text: string,
  { headers: own, connect }: CurlOptions,
  env: NodeJS.ProcessEnv,
): Site {
  const url = httpUrl(text);
  if (!url) {
    if (!/^https?:\/\//i.test(text)) throw new Error("The URL must start with http:// or https://");
    throw new Error("Expected a valid URL without a user or password; send those with -H");
  }
  if ([...url.searchParams.keys()].some((name) => name !== "wirebin_token"))
    throw new Error("The URL may have no query but ?wirebin_token=");
  const token = tokenFor(url, env);
  const usual: Field[] = [
    ["Host", url.host],
    ["User-Agent", "wirebin"],
    ...(token ? [["X-Wirebin-Token", token] as const] : []),
  ];
  const isReplaced = ([name]: Field): boolean =>
    own.some(([other]) => other.toLowerCase() === name.toLowerCase());
  const headers = [
    ...usual.filter((field) => !isReplaced(field)),
    ...own.filter((field): field is Field => field[1] !== undefined),
  ];
  const prefix = url.pathname.replace(/\/+$/, "");
  return { url, base: url.origin + prefix, prefix, headers, connect, secrets: secretsIn(headers) };
}
