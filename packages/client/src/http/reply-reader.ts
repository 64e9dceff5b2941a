// Reads one HTTP/1.x reply. The runtimes' own clients will not do: they normalise a request's target, join
// or rename headers, and differ in whether a reply that was cut off is an error.

export type Field = readonly [name: string, value: string];

const MAX_REPLY_BYTES = 2 * 1024 * 1024;
const END_OF_HEAD = /\r?\n\r?\n/;

/** The values of a header, given its name in lower case. */
export function valuesNamed(fields: readonly (readonly string[])[], name: string): string[] {
  return fields.filter(([own]) => own?.toLowerCase() === name).map(([, value = ""]) => value);
}

/** All its texts have one character per byte. */
export class ReplyReader {
  /** 0 until the final head has come. */
  status = 0;
  headers: Field[] = [];
  body = "";
  isComplete = false;
  private readonly method: string;
  private unread = "";
  private size = 0;
  private framing: "chunks" | "close" | number = "close";

  constructor(method: string) {
    this.method = method;
  }

  /** Throws if the bytes are no reply, or too many. */
  push(text: string): void {
    this.size += text.length;
    if (this.size > MAX_REPLY_BYTES) throw new Error(`the reply has over ${MAX_REPLY_BYTES} bytes`);
    this.unread += text;
    while (this.status === 0) if (!this.readHead()) return;
    if (this.framing === "chunks") while (this.readChunk());
    else {
      this.body += this.take(this.framing === "close" ? this.unread.length : this.framing - this.body.length);
      this.isComplete = this.body.length === this.framing;
    }
  }

  /** For when the peer has closed the connection in good order. */
  end(): void {
    if (this.status > 0 && this.framing === "close") this.isComplete = true;
  }

  private readHead(): boolean {
    if (!"HTTP/1.".startsWith(this.unread.slice(0, 7))) throw new Error("what came back is not HTTP/1");
    const end = END_OF_HEAD.exec(this.unread);
    if (!end) return false;
    const [statusLine = "", ...lines] = this.take(end.index + end[0].length)
      .trimEnd()
      .split(/\r?\n/);
    const status = Number(/^HTTP\/1\.\d ([1-9]\d\d)(?: |$)/.exec(statusLine)?.[1]);
    if (!status) throw new Error("what came back is not HTTP/1");
    if (status < 200 && status !== 101) return true;
    this.status = status;
    this.headers = lines.map((line): Field => {
      const [name = "", ...value] = line.split(":");
      return [name, value.join(":").trim()];
    });
    const [length = ""] = valuesNamed(this.headers, "content-length");
    if (this.method === "HEAD" || status === 204 || status === 304) this.framing = 0;
    else if (status === 101) this.framing = "close";
    else if (/chunked$/i.test(valuesNamed(this.headers, "transfer-encoding").join())) this.framing = "chunks";
    else if (/^\d+$/.test(length)) this.framing = Number(length);
    return true;
  }

  private readChunk(): boolean {
    const start = this.unread.indexOf("\n") + 1;
    if (start === 0) return false;
    const size = Number.parseInt(/^[\da-f]+/i.exec(this.unread)?.[0] ?? "", 16);
    if (Number.isNaN(size)) throw new Error("a chunk has no size");
    if (size === 0) this.isComplete = END_OF_HEAD.test(this.unread);
    const end = size === 0 ? -1 : this.unread.indexOf("\n", start + size);
    if (end === -1) return false;
    this.body += this.take(end + 1).slice(start, start + size);
    return true;
  }

  private take(length: number): string {
    const taken = this.unread.slice(0, length);
    this.unread = this.unread.slice(length);
    return taken;
  }
}
