import {
  type Accept,
  type ListenTcp,
  limitHandshake,
  type TcpOptions,
  WIRE_PROTOCOLS,
} from "@wirebin/server";
import { hasHttp2 } from "./http2.ts";
import { DenoTransport } from "./transport.ts";

/** Giving up on a handshake does not make Deno close the socket, so haste would only hurt a slow client. */
const HANDSHAKE_TIMEOUTS = 20;
const PROTOCOLS = WIRE_PROTOCOLS.filter((protocol) => protocol !== "h2" || hasHttp2);

/** Deno's own TCP and TLS: a server from its `node:net` loses the end of a large write. */
export const listenTcp: ListenTcp = async (options, accept) => {
  const { host, port, tls } = options;
  const address = { hostname: host, port, tcpBacklog: 4096 };
  const listener = tls
    ? Deno.listenTls({ ...address, ...tls, alpnProtocols: PROTOCOLS })
    : Deno.listen(address);
  let isOpen = true;
  void (async () => {
    while (isOpen) {
      try {
        void open(await listener.accept(), options, accept);
      } catch {
        // Accepting fails for a while when descriptors run out, and for good once the listener is closed.
        if (isOpen) await new Promise((resolve) => setTimeout(resolve, 50));
      }
    }
  })();
  return {
    port: listener.addr.port,
    async close() {
      isOpen = false;
      listener.close();
    },
  };
};

async function open(socket: Deno.TcpConn | Deno.TlsConn, options: TcpOptions, accept: Accept): Promise<void> {
  let alpn: string | null = null;
  try {
    if ("handshake" in socket) alpn = (await handshake(socket, options)).alpnProtocol;
    else socket.setNoDelay(true);
  } catch {
    return socket[Symbol.dispose]();
  }
  await new DenoTransport(socket, alpn, accept).read();
}

async function handshake(socket: Deno.TlsConn, options: TcpOptions): Promise<Deno.TlsHandshakeInfo> {
  const { promise: expired, reject } = Promise.withResolvers<never>();
  const liftLimit = limitHandshake(options.handshakeTimeoutMs * HANDSHAKE_TIMEOUTS, reject);
  try {
    return await Promise.race([socket.handshake(), expired]);
  } catch (error) {
    // Deno does not tell a health check that connects and leaves from a client that leaves later.
    const hasLeft =
      error instanceof Deno.errors.UnexpectedEof || error instanceof Deno.errors.ConnectionReset;
    const { hostname: peerAddress, port: peerPort } = socket.remoteAddr;
    if (!hasLeft) options.onHandshakeError({ peerAddress, peerPort }, explained(error));
    throw error;
  } finally {
    liftLimit();
  }
}

function explained(error: unknown): unknown {
  if (!String(error).includes("InvalidContentType")) return error;
  return "it sent something else, such as plain HTTP or a PROXY header, which Deno cannot take before TLS";
}
