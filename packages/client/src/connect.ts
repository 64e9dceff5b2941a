import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";

/** What curl's flags of the same names say about reaching a host. */
export interface ConnectOptions {
  /** `--resolve`: an address for a `HOST:PORT`. */
  readonly resolve?: ReadonlyMap<string, string>;
  /** `--cacert`: the only authorities to trust, in PEM. */
  readonly ca?: string | undefined;
  /** `--insecure` */
  readonly isInsecure?: boolean;
  /** What to offer by ALPN. */
  readonly protocols?: readonly string[];
}

/** Starts to connect to a URL's host. `onReady` is called once a request can be written. */
export function connect(url: URL, options: ConnectOptions, onReady: () => void): Socket {
  const net = process.getBuiltinModule("node:net");
  const isTls = url.protocol === "https:";
  const port = Number(url.port || (isTls ? 443 : 80));
  const name = withoutBrackets(url.hostname);
  const address = options.resolve?.get(`${url.hostname}:${port}`) ?? options.resolve?.get(`*:${port}`);
  const host = withoutBrackets(address ?? name);
  if (!isTls) return net.connect({ host, port }).once("connect", onReady);
  const socket = process.getBuiltinModule("node:tls").connect({
    host,
    port,
    ...(!net.isIP(name) && { servername: name }),
    ...(options.ca && { ca: options.ca }),
    ...(options.isInsecure && { rejectUnauthorized: false }),
    ...(options.protocols && { ALPNProtocols: [...options.protocols] }),
  });
  return socket.once("secureConnect", () => {
    if (!hasFailedHandshake(socket)) onReady();
  });
}

/** Deno emits `secureConnect` after a failed handshake too. The error follows, unless a write hides its cause. */
function hasFailedHandshake(socket: TLSSocket): boolean {
  return socket.alpnProtocol === null && Object.keys(socket.getPeerCertificate() ?? {}).length === 0;
}

function withoutBrackets(host: string): string {
  return host.replace(/^\[|\]$/g, "");
}
