import type { ConnectionFacts } from "@wirebin/core";

/** `0.0.0.0` and `::` in any spelling, also mapped to IPv6. */
const EVERY_ADDRESS = /^(?:[0:]*:ffff:(?=0\.0|0+:0+$))?[0:.]+$/i;

/** Our end of a connection, as far as it follows from where the server listens. */
export function localEnd(host: string, port: number | undefined): ConnectionFacts {
  const isOneAddress = process.getBuiltinModule("node:net").isIP(host) !== 0 && !EVERY_ADDRESS.test(host);
  return { localAddress: isOneAddress ? host : undefined, localPort: port };
}
