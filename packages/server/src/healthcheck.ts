import { authority } from "./listen.ts";
import type { Settings } from "./settings/table.ts";

const TIMEOUT_MS = 3000;

/**
 * Asks the server that these settings describe for its health, and rejects unless it is well.
 * Not with `fetch`, which would send the request to the proxy that `HTTP_PROXY` names.
 */
export function healthcheck({ host: listening, port, prefix = "", tlsCert }: Settings): Promise<void> {
  const host = listening === "0.0.0.0" || listening === "::" ? "127.0.0.1" : listening;
  const address = authority(host, port);
  return new Promise((resolve, reject) => {
    const fail = (cause: string): void => reject(new Error(`${address} is not healthy: ${cause}`));
    // The certificate names the public host, not this address, and nothing secret is sent.
    const socket = tlsCert
      ? process.getBuiltinModule("node:tls").connect({ host, port, rejectUnauthorized: false })
      : process.getBuiltinModule("node:net").connect({ host, port });
    let answer = "";
    setTimeout(() => fail(`no answer within ${TIMEOUT_MS} ms`), TIMEOUT_MS);
    socket.on("error", (error: NodeJS.ErrnoException) => fail(error.code ?? error.message));
    socket.on("close", () => fail(answer.split("\r\n", 1)[0] || "no answer"));
    socket.on("data", (chunk) => {
      answer += String(chunk);
      if (/^HTTP\/1\.\d 200 .*"status": ?"ok"/s.test(answer)) resolve();
    });
    socket.write(`GET ${prefix}/health HTTP/1.1\r\nHost: ${address}\r\nConnection: close\r\n\r\n`);
  });
}
