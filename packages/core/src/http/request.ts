import type { Compression } from "../system.ts";
import { NO_BYTES, readByteString } from "../text/bytes.ts";
import type { Dict, MultiDict } from "../text/dict.ts";
import type { BodyReader } from "./body-reader.ts";
import { bareAddress } from "./client-ip.ts";
import { inflateBody } from "./content-encoding.ts";
import { parseCookies } from "./cookies.ts";
import { HttpError } from "./errors.ts";
import type { Incoming } from "./incoming.ts";
import { type MediaType, parseMediaType } from "./media-type.ts";
import type { RouteInfo } from "./route-info.ts";
import { parseQuery } from "./url-encoded.ts";
import { type Purpose, WorkBudget } from "./work-budget.ts";

/** No step of the work on a smaller body takes long enough to be worth a pause. */
const PAUSE_ABOVE_BYTES = 64 * 1024;

/** Where a client reaches this server: its scheme and host, and what a proxy puts before our paths. */
export interface PublicBase {
  readonly origin: string;
  readonly path: string;
}

/** What reading a body takes. */
export interface BodyRules {
  readonly bodyReader: BodyReader;
  readonly compression: Compression;
}

/** A request as handlers see it. Each part is worked out when first asked for, and once. */
export class HttpRequest {
  readonly method: string;
  /** As sent, not decoded. */
  readonly path: string;
  /** As sent, without the `?`. */
  readonly queryString: string;
  /** Lower-case names, repeats joined, one character per byte. `header()` gives text. */
  readonly headers: Dict<string>;
  /** @internal */
  readonly incoming: Incoming;
  /** Undefined when no endpoint has this path. */
  route: RouteInfo | undefined;
  /** @internal Set by `--public-url`, or for a trusted proxy. */
  publicBase: PublicBase | undefined;
  /** @internal Its share of the budget for bodies. */
  claimed: number = 0;
  /** @internal */
  isAnswered: boolean = false;
  /** @internal The kit keeps here what extractors and per-request providers have yielded. */
  scope: object | undefined;
  private readonly rules: BodyRules;
  private parsedQuery: MultiDict | undefined;
  private peer: string | null | undefined;
  private port: number | undefined;
  private bytes: Promise<Uint8Array> | undefined;
  private inflated: Promise<Uint8Array> | undefined;
  private inflatedInBudget: Promise<Uint8Array> | undefined;
  /** The size of the body or of its content, whichever is larger, as far as they have been read. */
  private largestSize = 0;

  /** @internal */
  constructor(incoming: Incoming, rules: BodyRules) {
    const { target } = incoming;
    const mark = target.indexOf("?");
    this.method = incoming.method;
    this.path = originPath(mark === -1 ? target : target.slice(0, mark));
    this.queryString = mark === -1 ? "" : target.slice(mark + 1);
    this.headers = incoming.headers;
    this.incoming = incoming;
    this.rules = rules;
  }

  /** Decoded; a repeated name gives an array. */
  get query(): MultiDict {
    this.parsedQuery ??= parseQuery(this.queryString);
    return this.parsedQuery;
  }

  get cookies(): MultiDict {
    return parseCookies(this.headers.cookie);
  }

  get mediaType(): MediaType {
    return parseMediaType(this.headers["content-type"]);
  }

  /** The bare address of the other end of the connection. */
  get peerIp(): string | null {
    if (this.peer === undefined) {
      const address = this.incoming.peerAddress();
      this.peer = address ? bareAddress(address) : null;
    }
    return this.peer;
  }

  /** The port of the other end of the connection. */
  get peerPort(): number | null {
    this.port ??= this.incoming.peerPort?.();
    return this.port ?? null;
  }

  /** Aborts when the client leaves. */
  get signal(): AbortSignal {
    return this.incoming.signal();
  }

  /** Whether a body was sent that the runtime withholds. */
  get bodyHidden(): boolean {
    return this.incoming.hidesBody && this.declaredLength() !== 0;
  }

  /** A header's value, by its name in any case, read as UTF-8 where valid and else as Latin-1. */
  header(name: string): string | undefined {
    const value = this.headers[name.toLowerCase()];
    return typeof value === "string" ? readByteString(value) : undefined;
  }

  /** The exact bytes of the body. Past the limit it rejects with a 413; it never truncates. */
  body(): Promise<Uint8Array> {
    this.bytes ??= this.read();
    return this.bytes;
  }

  /** The body as it arrives, without a limit and without keeping it. It can be read again only if `body` came first. */
  stream(): AsyncIterable<Uint8Array> {
    if (this.bodyHidden) throw new HttpError(501, hiddenBodyMessage(this.method));
    if (this.bytes) return asOneChunk(this.bytes);
    this.bytes = Promise.reject(new Error("The body was streamed, and not kept"));
    this.bytes.catch(() => {});
    return this.rules.bodyReader.chunks(this.incoming);
  }

  /** The body with its `Content-Encoding` undone. */
  content(): Promise<Uint8Array> {
    if (this.headers["content-encoding"] === undefined) return this.body();
    this.inflated ??= this.body().then((bytes) => this.inflate(bytes, undefined));
    return this.inflated;
  }

  /**
   * @internal Like `content`, for code that goes on to decode it: rejects with a `DecodeError` if that would be
   * more work than the size on the wire warrants. Only a compressed body has a `budget`, with what is left.
   */
  async contentTo(purpose: Purpose): Promise<{ content: Uint8Array; budget: WorkBudget | undefined }> {
    const bytes = await this.body();
    let content = bytes;
    let budget: WorkBudget | undefined;
    if (this.headers["content-encoding"] !== undefined) {
      budget = new WorkBudget(bytes.length, purpose);
      this.inflatedInBudget ??= this.inflate(bytes, budget);
      content = await this.inflatedInBudget;
    }
    if (content === bytes) budget = undefined;
    await this.pause();
    budget?.spend(content, this.mediaType);
    await this.pause();
    return { content, budget };
  }

  /** @internal To be awaited between two steps of work on the body. If it is large, other requests get a turn. */
  pause(): Promise<void> | undefined {
    const size = Math.max(this.largestSize, this.incoming.wholeBody?.length ?? 0);
    return size > PAUSE_ABOVE_BYTES ? this.rules.bodyReader.pause() : undefined;
  }

  /** @internal The body, if there is no need to wait for it. */
  bodyIfWhole(): Uint8Array | undefined {
    const { wholeBody, refusal } = this.incoming;
    if (refusal || this.bytes) return undefined;
    if (wholeBody)
      return wholeBody.length <= this.rules.bodyReader.limits.maxBodyBytes ? wholeBody : undefined;
    // In HTTP/2 a length of 0 does not end the request: trailers may follow, or a body that belies it.
    if (this.incoming.mayOmitLength && !this.incoming.hidesBody) return undefined;
    return this.declaredLength() === 0 ? NO_BYTES : undefined;
  }

  private read(): Promise<Uint8Array> {
    const { incoming } = this;
    const whole = this.bodyIfWhole();
    if (whole) return Promise.resolve(whole);
    if (incoming.refusal) return Promise.reject(incoming.refusal);
    if (incoming.hidesBody) return Promise.reject(new HttpError(501, hiddenBodyMessage(this.method)));
    const length = this.declaredLength();
    const reading = this.rules.bodyReader.read(incoming, length, this);
    return length !== undefined && length <= PAUSE_ABOVE_BYTES
      ? reading
      : reading.then((bytes) => this.noteSize(bytes));
  }

  private async inflate(bytes: Uint8Array, budget: WorkBudget | undefined): Promise<Uint8Array> {
    if (bytes.length === 0) return bytes;
    const { compression, bodyReader } = this.rules;
    const content = await inflateBody(bytes, this.headers["content-encoding"] ?? "", {
      compression,
      maxBodyBytes: bodyReader.limits.maxBodyBytes,
      budget,
      claim: (size) => bodyReader.budget.claim(this, bytes.length + size),
    });
    return this.noteSize(content);
  }

  private noteSize(bytes: Uint8Array): Uint8Array {
    this.largestSize = Math.max(this.largestSize, bytes.length);
    return bytes;
  }

  /** Undefined if it is not known in advance. */
  private declaredLength(): number | undefined {
    if (this.headers["transfer-encoding"] !== undefined) return undefined;
    const length = this.headers["content-length"];
    if (length === undefined) return this.incoming.mayOmitLength ? undefined : 0;
    return Number.parseInt(length, 10);
  }
}

async function* asOneChunk(bytes: Promise<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield await bytes;
}

/** Says that a body was withheld, and how to see it. */
export function hiddenBodyMessage(method: string): string {
  return `The server that received this ${method} request hides its body. --engine wire shows it, and so does --wire-port.`;
}

/** Drops the scheme and authority that a client sends to a forward proxy. */
function originPath(path: string): string {
  return path[0] === "/" ? path : path.replace(/^[a-z][a-z\d+.-]*:\/\/[^/]*/i, "") || "/";
}
