// Senders quote a part's names in two ways. Browsers, `FormData` and curl follow the HTML standard: a
// backslash is itself, and a quote, CR and LF become %22, %0D and %0A. Go and older libraries follow
// MIME, where a backslash escapes a quote. A header is read the first way if it can be.
import { type Dict, dict } from "../text/dict.ts";
import { parseMediaType } from "./media-type.ts";
import { unescapeBytes } from "./url-encoded.ts";

const HTML_PARAMETER = /;[ \t]*(?:([^=;" \t]+)[ \t]*=[ \t]*(?:"([^"]*)"[ \t]*|([^;" \t][^;"]*)?))?(?=;|$)/gy;

/** A name as bytes, one character each. */
export interface EncodedName {
  readonly bytes: string;
  /** Only the extended form, `filename*=UTF-8''…` (RFC 8187), states one. */
  readonly charset?: string;
}

/** The field's name and the file's, from a part's `Content-Disposition`. */
export function dispositionNames(header: string): Record<"name" | "filename", EncodedName | undefined> {
  const parameters = htmlParameters(header) ?? parseMediaType(header).parameters;
  const read = (key: string): EncodedName | undefined => {
    const [, charset, escaped] = /^([^']+)'[^']*'(.*)$/.exec(parameters[`${key}*`] ?? "") ?? [];
    if (escaped !== undefined) return { bytes: unescapeBytes(escaped), charset };
    const plain = parameters[key];
    return plain === undefined ? undefined : { bytes: plain };
  };
  return { name: read("name"), filename: read("filename") };
}

function htmlParameters(header: string): Dict<string> | undefined {
  const list = header.replace(/^[^;]*/, "");
  const parameters = dict<string>();
  let length = 0;
  for (const [whole, name, quoted, bare = ""] of list.matchAll(HTML_PARAMETER)) {
    length += whole.length;
    if (name) parameters[name.toLowerCase()] ??= quoted === undefined ? bare.trim() : unquoted(quoted);
  }
  return length === list.length ? parameters : undefined;
}

/** Three plain passes, since a callback for each escape takes seconds for names that are full of them. */
function unquoted(name: string): string {
  return name.replaceAll("%22", '"').replaceAll("%0D", "\r").replaceAll("%0A", "\n");
}
