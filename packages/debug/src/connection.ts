import { bareAddress, ConnectionSchema, json, readForwarded } from "@wirebin/core";
import { about, type Endpoint, endpoint } from "@wirebin/kit";

const TLS_FIELDS = ["version", "cipher", "alpn", "server_name", "client_certificate"] as const;

/** `hostname` names the instance that answered. */
export function connection(hostname: () => string): Endpoint {
  return endpoint({
    method: "ANY",
    path: "/connection",
    summary: "The connection: addresses, protocol, TLS, and the hops that proxies claim",
    parameterDocs: {
      header: {
        Forwarded: "The hops that proxies claim, as in RFC 7239",
        "X-Forwarded-For": "The addresses that proxies claim",
        "X-Forwarded-Host": "The host that each hop was asked for",
        "X-Forwarded-Proto": "The scheme that each hop was asked by",
        "X-Forwarded-Port": "The port that each hop was asked on",
        "X-Forwarded-Prefix": "The path that each hop removed",
        "X-Forwarded-Client-Cert": "The client certificates that proxies claim, as Envoy writes them",
        "X-Real-IP": "An address, compared with the other claims",
        Via: "The proxies that name themselves",
      },
    },
    output: ConnectionSchema,
    policy: { yieldsToUser: true },
    needs: { about },
    handle({ request }, { about }) {
      const { incoming } = request;
      const facts = incoming.connection?.() ?? {};
      const unseen: string[] = [];
      const orNull = (values: object, prefix = ""): object =>
        Object.fromEntries(
          Object.entries(values).map(([name, value]) => {
            if (value === undefined) unseen.push(prefix + name);
            return [name, value ?? null];
          }),
        );
      const seen = orNull({
        http_version: facts.httpVersion,
        local_ip: facts.localAddress && bareAddress(facts.localAddress),
        local_port: facts.localPort,
        peer_ip: request.peerIp ?? undefined,
        peer_port: request.peerPort ?? undefined,
        id: facts.id,
        request: facts.request,
        proxy_protocol: facts.proxyProtocol,
      });
      const tlsFacts = Object.fromEntries(TLS_FIELDS.map((name) => [name, facts.tls?.[name]]));
      const tls = incoming.scheme === "https" ? orNull(tlsFacts, "tls.") : null;
      const { claims, warnings } = readForwarded(request);
      if (unseen.length > 0) {
        const hint = about.engine === "wire" ? "" : "; try --engine wire";
        warnings.unshift({
          code: "connection_hidden",
          message: `This engine cannot see ${unseen.join(", ")}${hint}`,
        });
      }
      return json({
        hostname: hostname(),
        engine: about.engine,
        ...seen,
        tls,
        forwarded: claims,
        warnings: warnings.length > 0 ? warnings : undefined,
      });
    },
  });
}
