// The flags that work as curl's do: -H, --resolve, --cacert and --insecure.
import { decodeText, isHost, isToken } from "@wirebin/core";
import { causeOf } from "./bin-client.ts";
import type { ConnectOptions } from "./connect.ts";
import type { Field } from "./http/reply-reader.ts";

/** These decide how a request or its reply is framed, so the checks set them. */
const RESERVED =
  /^(content-length|content-type|transfer-encoding|connection|upgrade|expect|trailer|accept-encoding)$/i;
/** The value of any other header counts as a secret. */
const NOT_SECRET = /^(host|user-agent|accept(-language)?|origin|x-forwarded-\w+)$/i;
/** To blot out anything shorter would garble a report, and hide nothing. */
export const MIN_SECRET_LENGTH = 6;

export const CONNECT_FLAGS = {
  cacert: { type: "string" },
  insecure: { type: "boolean", short: "k" },
  resolve: { type: "string" },
} as const;

export const CURL_FLAGS = { header: { type: "string", short: "H" }, ...CONNECT_FLAGS } as const;

export const CONNECT_FLAGS_HELP = `  --cacert FILE                Trust only the certificate authorities in this PEM file
  -k, --insecure               Do not verify the TLS certificate
  --resolve HOST:PORT:ADDRESS  Connect to this address for that host and port`;

export const CURL_FLAGS_HELP: string = `  -H, --header 'NAME: VALUE'   Send this header with every request; repeatable
  -H, --header @FILE           Send each line of this file as a header
${CONNECT_FLAGS_HELP}

For a server with --token, set WIREBIN_TOKEN or add ?wirebin_token=… to the URL.`;

export interface CurlOptions {
  /** They replace ours of the same names, and one without a value removes it. */
  readonly headers: readonly (readonly [name: string, value: string | undefined])[];
  readonly connect: ConnectOptions;
}

export function readCurlFlags(given: (flag: keyof typeof CURL_FLAGS) => string[]): CurlOptions {
  return {
    headers: parseHeaders(given("header")),
    connect: readConnectFlags(given),
  };
}

/** `Name: value`, `Name;` for an empty value, `Name:` for none of that name, or `@FILE` with a line for each. */
function parseHeaders(args: readonly string[]): CurlOptions["headers"] {
  const lines = args.flatMap((arg) =>
    arg.startsWith("@")
      ? readText("-H", arg.slice(1))
          .split(/\r?\n/)
          .filter((line) => line.trim())
      : arg,
  );
  return lines.map((line) => {
    const [, name = "", rest] = /^([^:;]*)(?:;|:(.*))$/s.exec(line) ?? [];
    const value = rest === undefined ? "" : rest.replace(/^[ \t]+|[ \t]+$/g, "") || undefined;
    if (!isToken(name)) throw new Error('-H: expected "Name: value"');
    if (/[^\t -~\x80-\uffff]/.test(value ?? ""))
      throw new Error(`-H: the value of ${name} has a control character`);
    if (RESERVED.test(name)) throw new Error(`-H: wirebin sets ${name} itself`);
    if (/^host$/i.test(name) && !(isHost(value ?? "") && URL.canParse(`http://${value}`)))
      throw new Error("-H: Host must be a host name or an address, with or without a port");
    return [name, value];
  });
}

/** Each value that may be a secret, and its parts, such as a cookie's value or what follows `Bearer`. */
export function secretsIn(headers: readonly Field[]): string[] {
  return headers
    .filter(([name]) => !NOT_SECRET.test(name))
    .flatMap(([name, value]) => {
      if (/^cookie$/i.test(name))
        return value.split(";").map((cookie) => cookie.slice(cookie.indexOf("=") + 1).trim());
      return /authorization$/i.test(name) ? value.replace(/^\w+ +/, "") : value;
    })
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH);
}

export function readConnectFlags(given: (flag: keyof typeof CONNECT_FLAGS) => string[]): ConnectOptions {
  const { isIP } = process.getBuiltinModule("node:net");
  const resolve = new Map(
    given("resolve").map((text) => {
      const [, host = "", port, address = ""] = /^\+?(\[.*?\]|[^:]+):(\d+):([^,]+)/.exec(text) ?? [];
      if (!isIP(address.replace(/^\[|\]$/g, "")))
        throw new Error(`--resolve: expected HOST:PORT:ADDRESS, got ${JSON.stringify(text)}`);
      return [`${host.toLowerCase()}:${Number(port)}`, address];
    }),
  );
  const caFile = given("cacert").at(-1);
  const ca = caFile === undefined ? undefined : readText("--cacert", caFile);
  if (ca !== undefined && !ca.includes("-----BEGIN CERTIFICATE-----"))
    throw new Error(`--cacert: ${caFile} has no certificate in PEM`);
  return { resolve, ca, isInsecure: given("insecure").length > 0 };
}

function readText(flag: string, file: string): string {
  try {
    return decodeText(process.getBuiltinModule("node:fs").readFileSync(file));
  } catch (error) {
    throw new Error(`${flag}: cannot read ${file}: ${causeOf(error)}`);
  }
}
