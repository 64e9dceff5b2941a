// What to tell the user of an attempt to send a capture. The target's own query may hold a secret, as a
// sender URL does, so neither is shown, even where a reply quotes it.
import { escapeControls, hideSenderSecrets, latin1Bytes, percentDecode } from "@wirebin/core";
import type { Target } from "./arguments.ts";
import { MIN_SECRET_LENGTH } from "./curl-flags.ts";
import { valuesNamed } from "./http/reply-reader.ts";
import type { Outgoing } from "./outgoing.ts";
import type { Outcome } from "./send.ts";

const MAX_QUOTED_LENGTH = 300;
const MAX_DECOMPRESSED_BYTES = 2 * 1024 * 1024;
const HIDDEN = "[hidden]";

/** One line, with the URL that was called. */
export function describeOutcome(outcome: Outcome, request: Outgoing, { url, connect }: Target): string {
  const called = calledUrl(request, url);
  if (outcome.kind === "answered") return `${called} answered ${outcome.status}`;
  const { kind, cause } = outcome;
  if (kind !== "unreachable") return `no answer from ${called} (${cause}), which may have received it`;
  const cure = connect.ca ? "--insecure skips the check" : "see --cacert and --insecure";
  return `cannot reach ${called} (${cause}${/cert|verify/i.test(cause) ? `; ${cure}` : ""})`;
}

/** One line with the start of the body, if the target answered with an error and has one. */
export function describeErrorReply(outcome: Outcome, { url }: Target): string | undefined {
  if (outcome.kind !== "answered" || outcome.status < 400 || outcome.body === "") return undefined;
  const text = textOf(latin1Bytes(outcome.body), valuesNamed(outcome.headers, "content-encoding").join());
  if (text === undefined) return "its reply is not text";
  const line = withoutSecrets(text, url).replace(/\s+/g, " ").trim();
  const start =
    line.length > MAX_QUOTED_LENGTH ? `${line.slice(0, MAX_QUOTED_LENGTH).toWellFormed()}…` : line;
  return start ? `its reply: ${escapeControls(start)}` : undefined;
}

function calledUrl({ target }: Outgoing, url: URL): string {
  // The target's own query comes first, before the capture's.
  const hiddenQuery = url.search.replace(/(?<=[?&])([^&=]*=)?[^&]+/g, `$1${HIDDEN}`);
  return escapeControls(hideSenderSecrets(url.origin + target.replace(url.search, () => hiddenQuery)));
}

function withoutSecrets(text: string, url: URL): string {
  const values = url.search
    .slice(1)
    .split("&")
    .map((pair) => pair.slice(pair.indexOf("=") + 1));
  return [...values, ...values.map((value) => percentDecode(value)), ...url.searchParams.values()]
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
    .reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), hideSenderSecrets(text));
}

/** The sender's Accept-Encoding is passed on, so a reply may come compressed. */
function textOf(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    const text = new TextDecoder().decode(decompressed(bytes, encoding.toLowerCase()));
    return text.includes("\0") ? undefined : text;
  } catch {
    return undefined;
  }
}

function decompressed(bytes: Uint8Array, encoding: string): Uint8Array {
  if (encoding === "" || encoding === "identity") return bytes;
  const zlib = process.getBuiltinModule("node:zlib");
  const limit = { maxOutputLength: MAX_DECOMPRESSED_BYTES };
  if (encoding === "br") return zlib.brotliDecompressSync(bytes, limit);
  return encoding === "zstd" ? zlib.zstdDecompressSync(bytes, limit) : zlib.unzipSync(bytes, limit);
}
