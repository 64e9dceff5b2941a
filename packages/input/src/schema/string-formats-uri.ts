// The URI formats. string-formats.ts says why their regular expressions repeat no groups.
import { fullFormats } from "ajv-formats/dist/formats.js";

/** A percent sign that starts no escape. Once that is ruled out, `%` can count as an ordinary character. */
export const BAD_PERCENT: RegExp = /%(?![\da-f]{2})/i;

const SCHEME = /^[a-z][a-z\d+.-]*:/i;
/** The library lets a reference have `"`, which a URI may not. */
const NOT_IN_REFERENCE = /[^\w.~!$&'"()*+,;=:@/?#%-]/;
const BEFORE_IP_LITERAL = /^\/\/?$|^\/\/?[\w.~!$&'()*+,;=:%-]*@$/;
const AFTER_IP_LITERAL = /^:\d*(?![^/?#])|^(?![^/?#])/;
const FUTURE_IP = /^v[\da-f]+\.[\w.~!$&'()*+,;=:-]+$/i;
const MAX_IPV6_LENGTH = 45;
const MAX_IPV4_LENGTH = 15;

// biome-ignore lint/suspicious/noControlCharactersInRegex: a template may not have them
const NOT_IN_LITERAL = /[\x00-\x20"'<>\\^`{|}]/g;
const OPERATORS = "+#./;?&=,!@|";
const VARIABLE = /[\w%]+(?::[1-9]\d{0,3}|\*)?[,}]/y;

const WEB_SCHEME = /^(?:https?|ftp):\/\//i;
/** Each place where a URL's host and port may be, since its user and its path may both have `@` and `/`. */
const AUTHORITY = /(?:^|(?!^)@)([^@/:]{4}[^@/:]*)(?::\d{2,5})?(?=\/|$)/g;
const NOT_IN_DOMAIN = /[^a-zA-Z\d.\u00a1-\uffff-]|[\ud800-\udbff][\udc00-\udfff]|^[.-]|[.-][.-]/;

const libraryUri = fullFormats.uri as (text: string) => boolean;
const libraryUrl = fullFormats.url as RegExp;

/** A URI of RFC 3986, with a scheme and then an authority or a path. */
export function isUri(text: string): boolean {
  const scheme = SCHEME.exec(text)?.[0];
  if (scheme === undefined || text.includes('"')) return false;
  return /^[^?#]/.test(text.slice(scheme.length)) && isUriReference(text);
}

export function isUriReference(text: string): boolean {
  if (BAD_PERCENT.test(text) || text.indexOf("#") !== text.lastIndexOf("#")) return false;
  const open = text.indexOf("[");
  if (open === -1) return !NOT_IN_REFERENCE.test(text);
  // Brackets may only enclose the host.
  const close = text.indexOf("]", open);
  const after = text.slice(close + 1);
  return (
    close !== -1 &&
    BEFORE_IP_LITERAL.test(text.slice(0, open).replace(SCHEME, "")) &&
    isIpLiteral(text.slice(open + 1, close)) &&
    AFTER_IP_LITERAL.test(after) &&
    !NOT_IN_REFERENCE.test(after)
  );
}

function isIpLiteral(address: string): boolean {
  return FUTURE_IP.test(address) || (address.length <= MAX_IPV6_LENGTH && libraryUri(`x://[${address}]`));
}

/** A template of RFC 6570. */
export function isUriTemplate(text: string): boolean {
  if (BAD_PERCENT.test(text)) return false;
  NOT_IN_LITERAL.lastIndex = 0;
  while (NOT_IN_LITERAL.test(text)) {
    const start = NOT_IN_LITERAL.lastIndex;
    if (text[start - 1] !== "{") return false;
    VARIABLE.lastIndex = OPERATORS.includes(text.charAt(start)) ? start + 1 : start;
    do {
      if (!VARIABLE.test(text)) return false;
    } while (text[VARIABLE.lastIndex - 1] === ",");
    NOT_IN_LITERAL.lastIndex = VARIABLE.lastIndex;
  }
  return true;
}

/** An HTTP or FTP address whose host is a domain name or a public IPv4 address. */
export function isUrl(text: string): boolean {
  const scheme = WEB_SCHEME.exec(text)?.[0];
  if (scheme === undefined || /\s/.test(text)) return false;
  for (const [, host = ""] of text.slice(scheme.length).matchAll(AUTHORITY))
    if (isDomain(host) || (host.length <= MAX_IPV4_LENGTH && libraryUrl.test(scheme + host))) return true;
  return false;
}

function isDomain(host: string): boolean {
  const dot = host.lastIndexOf(".");
  const topLevel = host.slice(dot + 1);
  return dot > 0 && topLevel.length >= 2 && !/[\d-]/.test(topLevel) && !NOT_IN_DOMAIN.test(host);
}
