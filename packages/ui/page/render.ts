import type { Echo, Outcome } from "@wirebin/core";
import { latin1Bytes, utf8Bytes } from "@wirebin/core/text/bytes";
import { indentJson } from "@wirebin/core/text/json-text";

export type Row = [name: string, value: string];

/** What the page reads of a capture. `source` is its JSON as the server sent it. */
export type Shown = Echo &
  Partial<Outcome> & {
    readonly source: string;
    readonly target?: string;
    readonly version?: string;
    readonly header_lines?: Row[];
  };

export function targetOf({ path, query_string }: Shown): string {
  return query_string ? `${path}?${query_string}` : path;
}

/** The part of the target that follows the bin's own URL. Captures of early releases have no `sub_path`. */
export function belowBin({ sub_path, path, query_string }: Shown): string {
  // The server's token was taken out, and its stand-in is of no use.
  const query = query_string
    .split("&")
    .filter((pair) => pair !== "wirebin_token=[token]")
    .join("&");
  return (sub_path ?? path.replace(/^.*?\/b\/[^/]+/, "")) + (query ? `?${query}` : "");
}

export function sizeOf(bytes: number | null): string {
  if (bytes === null) return "hidden";
  return bytes < 1000
    ? `${bytes} B`
    : bytes < 1e6
      ? `${(bytes / 1e3).toFixed(1)} kB`
      : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** The bytes of a body or a file, which the echo gives as one of two keys. */
export function bytesOf(text: string | undefined, encoded: string | undefined): Uint8Array {
  return encoded === undefined ? utf8Bytes(text ?? "") : latin1Bytes(atob(encoded));
}

/** The text of a top-level member of compact JSON. Parsing it would round its numbers. */
export function memberText(source: string, name: string): string {
  const key = `"${name}":`;
  let [depth, start] = [0, -1];
  for (let at = 0; at < source.length; at++) {
    const character = source[at];
    if (character === '"') {
      if (depth === 1 && source.startsWith(key, at)) start = at + key.length;
      for (at++; source[at] !== '"'; at++) if (source[at] === "\\") at++;
    } else if (start !== -1 && depth === 1 && (character === "," || character === "}"))
      return source.slice(start, at);
    else if (character === "{" || character === "[") depth++;
    else if (character === "}" || character === "]") depth--;
  }
  return "";
}

/** Why there is no body to show, if the request had one or may have had. */
export function missingBody({ body_bytes, body_text, body_base64 }: Shown): string | undefined {
  if (body_bytes === null) return "The runtime hid the body.";
  return body_bytes > 0 && (body_text ?? body_base64) === undefined ? "The body was not kept." : undefined;
}

/** The header lines in their order and case where the capture has them, and else the merged headers. */
export function headersOf({ header_lines, headers }: Shown): Row[] {
  return header_lines ?? Object.entries<string>(headers);
}

/** Cuts a text that would be slow to lay out, and says by how much. */
export function clip(text: string, length = 5000): string {
  return text.length > length ? `${text.slice(0, length)}… (${text.length - length} more characters)` : text;
}

/** The client's address, with the peer's beside it where the first is only a claim in a header. */
export function senderOf({ client_ip, peer_ip }: Shown): string {
  return client_ip === peer_ip ? client_ip : `${client_ip} (claimed; the peer is ${peer_ip ?? "unknown"})`;
}

/** A row for each value of each name. */
export function rowsOf(values: object = {}): Row[] {
  return Object.entries(values).flatMap(([name, all]) =>
    [all].flat().flatMap((value): Row[] => (value === undefined ? [] : [[name, String(value)]])),
  );
}

/** The header fields of a request, and what is read from them, by section. */
export function headerSections(request: Shown): [title: string, rows: Row[]][] {
  return [
    ["Headers", headersOf(request)],
    ["Trailers", (request.trailers ?? []).map(([name = "", value = ""]) => [name, value])],
    ["Cookies", rowsOf(request.cookies)],
    ["JWT", jwtRows(request)],
  ];
}

function jwtRows({ jwt, source }: Shown): Row[] {
  if (!jwt) return [];
  const text = memberText(source, "jwt");
  return rowsOf({
    header: indentJson(memberText(text, "header")),
    claims: indentJson(memberText(text, "claims")),
    expired: jwt.expired === null ? "no expiry is given" : jwt.expired ? "yes" : "no",
    signature: "not checked",
  });
}

/** What the bin answered, in a few words. */
export function replyOf({ reply_status, reply_fault, challenge }: Shown): string | undefined {
  const status = reply_status ? `answered ${reply_status}` : undefined;
  if (reply_fault) return `${status ?? "answered"} with the fault ${reply_fault}`;
  return challenge ? `${status} as a ${challenge} handshake` : status;
}
