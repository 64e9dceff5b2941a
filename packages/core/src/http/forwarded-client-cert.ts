// Envoy's `X-Forwarded-Client-Cert`: for each proxy that ended a TLS connection, what the client's certificate said.
import { append, dict, type MultiDict } from "../text/dict.ts";
import { percentDecode } from "./url-encoded.ts";

const PAIR = /[ \t]*([\w-]+)=(?:"((?:[^"\\]|\\.)*)"[ \t]*|([^;,"]*))(;|,|$)/y;
/** A certificate may have several of these, so they are always lists. */
const LISTS = ["by", "uri", "dns"];
/** These are PEM, percent-encoded. */
const ENCODED = ["cert", "chain"];

/** Reads the header as far as it is well-formed. Keys are in lower case. */
export function parseClientCerts(header: string): { certificates: MultiDict[]; isValid: boolean } {
  const certificates: MultiDict[] = [];
  let fields: MultiDict | undefined;
  PAIR.lastIndex = 0;
  while (PAIR.lastIndex < header.length) {
    const [, key, quoted, bare = "", separator] = PAIR.exec(header) ?? [];
    if (key === undefined) return { certificates, isValid: false };
    if (!fields) {
      fields = dict();
      certificates.push(fields);
    }
    const name = key.toLowerCase();
    // Only a quote is escaped. Other backslashes belong to the value, as in the subject `CN=a\,b`.
    const value = quoted?.replaceAll('\\"', '"') ?? bare.trimEnd();
    if (LISTS.includes(name)) fields[name] ??= [];
    append(fields, name, ENCODED.includes(name) ? percentDecode(value) : value);
    if (separator === ",") fields = undefined;
  }
  return { certificates, isValid: true };
}
