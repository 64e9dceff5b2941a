import { type Answer, Connection } from "./connection.ts";

export interface Sent {
  /** `GET` by default, or `POST` with a body. */
  readonly method?: string;
  /** An array repeats the line. One character is one byte. */
  readonly headers?: Readonly<Record<string, string | readonly string[]>>;
  readonly body?: string | Uint8Array;
  /** Short for a `Content-Type` header. */
  readonly type?: string;
}

/** Sends requests to one server, each on a connection of its own. */
export class Client {
  /** With the server's prefix, if it has one. */
  url: string;
  /** The certificate to trust. */
  ca: string | undefined;

  constructor(url = "") {
    this.url = url;
  }

  get prefix(): string {
    return new URL(this.url).pathname.replace(/\/$/, "");
  }

  connect(): Connection {
    return new Connection(this.url, this.ca);
  }

  /** Whether the port is open. */
  async accepts(): Promise<boolean> {
    const probe = this.connect();
    const isOpen = await probe.opened();
    probe.close();
    return isOpen;
  }

  /** The head of a request, as `send` writes it. */
  head(method: string, target: string, headers: Sent["headers"] = {}): string {
    const all = Object.entries({ Host: new URL(this.url).host, ...headers });
    const lines = all.flatMap(([name, values]) => [values].flat().map((value) => `${name}: ${value}\r\n`));
    return `${method} ${this.prefix}${target} HTTP/1.1\r\n${lines.join("")}\r\n`;
  }

  send(
    target: string,
    { body, method = body === undefined ? "GET" : "POST", headers, type }: Sent = {},
  ): Promise<Answer> {
    const bytes = Buffer.from(body ?? "");
    const head = this.head(method, target, {
      ...(type && { "Content-Type": type }),
      ...(body !== undefined && { "Content-Length": String(bytes.length) }),
      ...headers,
    });
    return this.raw(Buffer.concat([Buffer.from(head, "latin1"), bytes]), method);
  }

  /** Sends just these bytes, and reads one reply. */
  async raw(request: string | Uint8Array, method = "GET"): Promise<Answer> {
    const connection = this.connect().write(request);
    try {
      return await connection.answer(method);
    } finally {
      connection.close();
    }
  }

  /** Whether the server reads requests from the raw socket, and so has their exact bytes. */
  async isExact(): Promise<boolean> {
    return (await this.send("/")).json.engine === "wire";
  }

  /** Whether the server declares this blind spot. Tests branch on that, never on a runtime's name. */
  async isBlindTo(spot: string): Promise<boolean> {
    return spot in (await this.send("/")).json.blind_spots;
  }
}

/** A chunked body of these pieces. */
export function chunked(...pieces: string[]): string {
  return `${pieces.map((piece) => `${piece.length.toString(16)}\r\n${piece}\r\n`).join("")}0\r\n\r\n`;
}

/** A multipart request. Each part is the rest of its `Content-Disposition` line, and its content. */
export function multipart(...parts: [disposition: string, content: string | Uint8Array][]): Sent {
  const pieces = parts.flatMap(([disposition, content]) => [
    `--cut\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`,
    content,
    "\r\n",
  ]);
  const body = Buffer.concat([...pieces, "--cut--\r\n"].map((piece) => Buffer.from(piece)));
  return { type: "multipart/form-data; boundary=cut", body };
}
