// The rules of RFC 7239 for a `Forwarded` header that can be read. Proxies often break them, and strict
// receivers then drop the header or refuse the request.
import { isToken } from "./caller-reply.ts";
import { isHost } from "./origin.ts";

/** One `name=value` as it was written. */
export interface ForwardedPair {
  /** In lower case. */
  readonly name: string;
  readonly value: string;
  readonly isQuoted: boolean;
  /** It has blanks between itself and a semicolon. */
  readonly isPadded: boolean;
}

const NODE = /^(?:unknown|_[\w.-]+|\[(?<v6>[\da-f:.]+)\]|(?<v4>\d+(?:\.\d+){3}))(?::(?:\d{1,5}|_[\w.-]+))?$/i;
const OCTETS = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.|$)){4}$/;

/** The rules that one hop's pairs break. */
export function brokenRules(pairs: readonly ForwardedPair[]): string[] {
  const names = new Set<string>();
  return pairs.flatMap((pair) => {
    const { name, isPadded } = pair;
    const isRepeated = names.has(name);
    names.add(name);
    return [
      ...(isRepeated ? [`${name} comes twice in one hop, and only the last is shown`] : []),
      ...(isPadded ? ["a semicolon may have no blank beside it"] : []),
      ...valueRules(pair).map((rule) => `${name}=${JSON.stringify(pair.value)} ${rule}`),
    ];
  });
}

function valueRules({ name, value, isQuoted }: ForwardedPair): string[] {
  if ((name === "for" || name === "by") && !isNode(value)) {
    const isBareIpv6 = isNode(`[${value}]`);
    return [
      isBareIpv6 ? "needs brackets and quotes" : "is not an IP address, unknown or a name that starts with _",
    ];
  }
  if (name === "proto" && !/^[a-z][a-z\d+.-]*$/i.test(value)) return ["is not a scheme"];
  if (name === "host" && !isHost(value)) return ["is not a host"];
  return isQuoted || isToken(value) ? [] : ["was sent without the quotes that it needs"];
}

function isNode(value: string): boolean {
  const match = NODE.exec(value);
  const { v4, v6 } = match?.groups ?? {};
  return (
    match !== null &&
    (v4 === undefined || OCTETS.test(v4)) &&
    (v6 === undefined || URL.canParse(`http://[${v6}]`))
  );
}
