import { readByteString } from "../text/bytes.ts";
import type { HttpRequest } from "./request.ts";

/** As httpbin words it, for tests that compare it. */
export const BASIC_CHALLENGE = 'Basic realm="Fake Realm"';

/** What follows the scheme in `Authorization`, if the header has that scheme, given in lower case. */
export function authorization(request: HttpRequest, scheme: string): string | undefined {
  const header = request.header("authorization") ?? "";
  const hasScheme = header.slice(0, scheme.length + 1).toLowerCase() === `${scheme} `;
  return hasScheme ? header.slice(scheme.length).trim() : undefined;
}

/** The `user:password` of well-formed Basic credentials. */
export function basicCredentials(request: HttpRequest): string | undefined {
  try {
    const pair = readByteString(atob(authorization(request, "basic") ?? ""));
    return pair.includes(":") ? pair : undefined;
  } catch {
    return undefined;
  }
}

/** Compares in a time that depends only on the length of what was sent. */
export function safeEqual(sent: string, secret: string): boolean {
  let difference = sent.length ^ secret.length;
  for (let at = 0; at < sent.length; at++)
    difference |= sent.charCodeAt(at) ^ secret.charCodeAt(at % secret.length);
  return difference === 0;
}
