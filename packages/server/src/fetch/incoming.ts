import { addHeader, type Dict, dict, type Incoming } from "@wirebin/core";

/** The part of `Incoming` that Bun and Deno have in common, since both hand over a Fetch `Request`. */
export abstract class FetchIncoming implements Incoming {
  readonly method: string;
  readonly target: string;
  readonly headers: Dict<string>;
  readonly scheme: "http" | "https";
  protected readonly request: Request;

  constructor(request: Request, scheme: "http" | "https", headers: Dict<string> = headersOf(request)) {
    this.method = request.method;
    this.target = targetOf(request.url, headers.host ?? "");
    this.headers = headers;
    this.scheme = scheme;
    this.request = request;
  }

  abstract readonly hidesBody: boolean;
  abstract peerAddress(): string | undefined;
  abstract signal(): AbortSignal;

  /** Whether a withheld body could go unnoticed: in HTTP/2 no header has to announce it. */
  protected mayHideUnannouncedBody(): boolean {
    if (!this.hidesBody) return false;
    const { headers } = this;
    // Each of these either announces the body or, being forbidden in HTTP/2, shows that there is none.
    return (headers["content-length"] ?? headers["transfer-encoding"] ?? headers.connection) === undefined;
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    if (this.request.body) yield* this.request.body.values({ preventCancel: true });
  }
}

function headersOf(request: Request): Dict<string> {
  const headers = dict<string>();
  request.headers.forEach((value, name) => {
    addHeader(headers, name, value);
  });
  return headers;
}

/** Cuts the target out of `request.url`. `new URL` would rewrite it, and `Host` may hold slashes. */
export function targetOf(url: string, host: string): string {
  if (url[0] === "/") return url;
  const start = url.indexOf("//") + 2;
  const end = url.startsWith(host, start) && url[start + host.length] === "/" ? start + host.length : -1;
  return end === -1 ? url.slice(start).replace(/^[^/?]*\/?/, "/") : url.slice(end);
}
