// Debian's proxies, each on loopback in front of some servers, with the shortest configuration that forwards.
import { chmodSync, writeFileSync } from "node:fs";
import { selfSigned } from "./certificate.ts";
import { nginx, peer, scratch } from "./peers.ts";
import { freePort } from "./ports.ts";

/** Lines to add to that configuration. In them, `BACKEND` stands for the first server's host and port. */
export interface Extras {
  /** nginx's `http`. */
  readonly http?: string;
  /** nginx's `server`, HAProxy's `global`, Caddy's `servers` or Apache's top level, where `FOLDER` is one that it may write to. */
  readonly outer?: string;
  /** nginx's `location`, HAProxy's `listen` or Caddy's site. */
  readonly route?: string;
  /** nginx's `upstream`, Caddy's `reverse_proxy`, or the options of Apache's `ProxyPass`. */
  readonly upstream?: string;
  /** What follows the host in nginx's `proxy_pass`. */
  readonly uri?: string;
  /** Only for nginx, HAProxy and Apache. */
  readonly tls?: boolean;
}

interface Setup extends Required<Omit<Extras, "tls">> {
  readonly port: number;
  /** Each as `HOST:PORT`. */
  readonly backends: readonly string[];
  /** A file with a certificate and its key. */
  readonly pem: string | undefined;
}

const APACHE_MODULES =
  "mpm_event authz_core proxy proxy_http headers filter deflate cache cache_disk reqtimeout env socache_shmcb ssl";

const STARTERS = {
  nginx: ({ port, backends, pem, http, outer, route, upstream, uri }: Setup): Promise<unknown> =>
    nginx(
      `${http} upstream app { ${backends.map((each) => `server ${each};`).join(" ")} ${upstream} }
      server {
        listen 127.0.0.1:${port} ${pem ? `ssl http2; ssl_certificate ${pem}; ssl_certificate_key ${pem}` : ""};
        ${outer}
        location / { proxy_pass http://app${uri}; ${route} }
      }`,
      port,
    ),

  haproxy({ port, backends, pem, outer, route }: Setup): Promise<unknown> {
    const config = `global\n maxconn 100\n ${outer}
      defaults\n mode http\n timeout connect 60s\n timeout client 60s\n timeout server 60s
      listen front\n bind 127.0.0.1:${port} ${pem ? `ssl crt ${pem}` : ""}\n ${route}
      ${backends.map((each, index) => `server app${index} ${each}`).join("\n")}\n`;
    return peer("haproxy", ["-db", "-f", `${scratch({ config })}/config`], port);
  },

  caddy({ port, backends, outer, route, upstream }: Setup): Promise<unknown> {
    // Left alone, Caddy opens an admin port and asks for certificates.
    const config = `{\n admin off\n auto_https off\n servers {\n ${outer}\n }\n}
      http://:${port} {\n bind 127.0.0.1\n ${route}\n reverse_proxy ${backends.join(" ")} {\n ${upstream}\n }\n}\n`;
    const folder = scratch({ Caddyfile: config });
    return peer(
      `env XDG_CONFIG_HOME=${folder} XDG_DATA_HOME=${folder} caddy`,
      ["run", "--config", `${folder}/Caddyfile`],
      port,
    );
  },

  apache({ port, backends, pem, outer, upstream }: Setup): Promise<unknown> {
    const config = `${APACHE_MODULES.split(" ")
      .map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`)
      .join("\n")}
      ServerName localhost\nListen 127.0.0.1:${port}\nErrorLog error.log\nPidFile pid\nDefaultRuntimeDir .\nUser nobody\nGroup nogroup
      ${pem ? `SSLEngine on\nSSLCertificateFile ${pem}` : ""}
      ProxyPass / http://${backends[0]}/ ${upstream}
      ${outer}\n`;
    const folder = scratch();
    writeFileSync(`${folder}/config`, config.replaceAll("FOLDER", folder));
    // Its workers write their cache there as another user.
    chmodSync(folder, 0o777);
    // In a session of its own, since it stops by signalling its whole process group.
    return peer("setsid apache2", ["-DFOREGROUND", "-d", folder, "-f", "config"], port);
  },

  varnish: ({ port, backends }: Setup): Promise<unknown> =>
    peer(
      "varnishd",
      [
        "-F",
        "-j",
        "none",
        "-n",
        scratch(),
        "-T",
        "none",
        "-s",
        "malloc,16m",
        "-a",
        `127.0.0.1:${port}`,
        "-b",
        String(backends[0]),
      ],
      port,
    ),
};

export type ProxyName = keyof typeof STARTERS;

/** Starts a proxy that lasts until the end of the test, and gives its URL. */
export async function startProxy(
  name: ProxyName,
  backendUrls: readonly string[],
  { tls, ...extras }: Extras = {},
): Promise<string> {
  const port = await freePort();
  const identity = tls ? selfSigned() : undefined;
  const pem = identity && `${scratch({ pem: identity.cert + identity.key })}/pem`;
  const backends = backendUrls.map((url) => new URL(url).host);
  const filled = Object.fromEntries(
    Object.entries(extras).map(([place, text]) => [place, text.replaceAll("BACKEND", String(backends[0]))]),
  );
  await STARTERS[name]({
    http: "",
    outer: "",
    route: "",
    upstream: "",
    uri: "",
    ...filled,
    port,
    backends,
    pem,
  });
  return `${tls ? "https" : "http"}://127.0.0.1:${port}`;
}
