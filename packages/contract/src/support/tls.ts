import { selfSigned } from "./certificate.ts";
import { scratch } from "./peers.ts";
import type { Launcher, Server } from "./suite.ts";

/** Starts a server with a certificate of its own, which its client trusts. */
export async function serveTls(serve: Launcher["serve"], flags: readonly string[] = []): Promise<Server> {
  const { cert, key } = selfSigned();
  const folder = scratch({ cert, key });
  const server = await serve(["--tls-cert", `${folder}/cert`, "--tls-key", `${folder}/key`, ...flags]);
  server.ca = cert;
  return server;
}
