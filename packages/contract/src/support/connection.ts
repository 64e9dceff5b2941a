import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";

/** A reply as it came over the socket. */
export interface Answer {
  /** 0 if the connection closed without one. */
  readonly status: number;
  readonly lines: readonly [string, string][];
  readonly headers: Readonly<Record<string, string>>;
  readonly bytes: Buffer;
  readonly text: string;
  // biome-ignore lint/suspicious/noExplicitAny: tests reach into replies of every shape
  readonly json: any;
}

/** A client that sends just the bytes that it is given: `fetch` would repair or refuse them. */
export class Connection {
  readonly socket: Socket;
  readonly closed: Promise<unknown>;
  private chunks: Buffer[] = [];
  private size = 0;
  private isClosed = false;
  private wake: () => void = () => {};

  constructor(url: string, ca?: string) {
    const { protocol, hostname, port } = new URL(url);
    const host = hostname.replace(/^\[|\]$/g, "");
    this.socket =
      protocol === "https:"
        ? connectTls({ host, port: Number(port || 443), ca })
        : connect(Number(port || 80), host);
    this.socket.setNoDelay().on("error", () => {});
    this.socket.on("data", (chunk: Buffer) => {
      this.chunks.push(chunk);
      this.size += chunk.length;
      this.wake();
    });
    this.closed = new Promise((resolve) => this.socket.on("close", resolve)).then(() => {
      this.isClosed = true;
      this.wake();
    });
  }

  /** All that has arrived and has not been read as a reply. */
  get unread(): Buffer {
    if (this.chunks.length !== 1) this.chunks = [Buffer.concat(this.chunks)];
    return this.chunks[0] as Buffer;
  }

  /** Sends bytes; text counts as one byte per character. */
  write(data: string | Uint8Array): this {
    this.socket.write(typeof data === "string" ? Buffer.from(data, "latin1") : data);
    return this;
  }

  /** Whether the server accepts the connection. */
  opened(): Promise<boolean> {
    return once(this.socket, "connect").then(
      () => true,
      () => false,
    );
  }

  close(): void {
    this.socket.destroy();
  }

  /** Reads the next reply, which may be an interim one. */
  async answer(method = "GET"): Promise<Answer> {
    const [first = "", ...rest] = (await this.upTo("\r\n\r\n")).split("\r\n");
    const status = Number(first.split(" ")[1] ?? 0);
    const lines = rest.map((line): [string, string] => {
      const colon = line.indexOf(":");
      return [line.slice(0, colon).toLowerCase(), line.slice(colon + 1).trim()];
    });
    const headers = Object.fromEntries(new Headers(lines));
    const isBodiless = method === "HEAD" || status < 200 || status === 204 || status === 304;
    const bytes = isBodiless ? Buffer.alloc(0) : await this.body(headers);
    return {
      status,
      lines,
      headers,
      bytes,
      get text() {
        return bytes.toString();
      },
      get json() {
        return JSON.parse(bytes.toString());
      },
    };
  }

  private async body(headers: Record<string, string>): Promise<Buffer> {
    if (!headers["transfer-encoding"])
      return this.take(Number(headers["content-length"] ?? Number.POSITIVE_INFINITY));
    const parts: Buffer[] = [];
    for (let size = 1; size > 0; await this.upTo("\r\n")) {
      size = Number.parseInt(await this.upTo("\r\n"), 16) || 0;
      parts.push(await this.take(size));
    }
    return Buffer.concat(parts);
  }

  private async upTo(mark: string): Promise<string> {
    await this.when(() => this.unread.includes(mark));
    const at = this.unread.indexOf(mark);
    return at === -1 ? "" : (await this.take(at + mark.length)).toString("latin1", 0, at);
  }

  private async take(count: number): Promise<Buffer> {
    await this.when(() => this.size >= count);
    const taken = this.unread.subarray(0, count);
    this.chunks = [this.unread.subarray(taken.length)];
    this.size -= taken.length;
    return taken;
  }

  private async when(isReady: () => boolean): Promise<void> {
    while (!isReady() && !this.isClosed) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }
}
