import {
  type Awaitable,
  addHeader,
  concatBytes,
  dict,
  type Incoming,
  isJsonType,
  isStream,
  NO_BYTES,
  parseMediaType,
  type Reply,
  type ReplyBody,
  type ReplyHeaders,
  toByteString,
  utf8Bytes,
} from "@wirebin/core";

export interface TestRequest {
  /** `GET` by default, or `POST` with a body. */
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array;
  /** A body to send as JSON. */
  readonly json?: unknown;
  readonly signal?: AbortSignal;
}

export interface TestReply {
  readonly status: number;
  readonly headers: ReplyHeaders;
  readonly bytes: Uint8Array;
  readonly text: string;
  /** The parsed body, if its type is JSON. */
  readonly json: unknown;
}

/** Hands a made-up request to an app, and reads the whole reply. */
export async function send(
  handle: (incoming: Incoming) => Awaitable<Reply>,
  target: string,
  options: TestRequest = {},
): Promise<TestReply> {
  const sent = options.json === undefined ? options.body : JSON.stringify(options.json);
  const body = await readAll(sent ?? null);
  const headers = dict<string>();
  for (const [name, value] of Object.entries(options.headers ?? {})) {
    addHeader(headers, name.toLowerCase(), toByteString(value));
  }
  if (options.json !== undefined) headers["content-type"] ??= "application/json";
  if (sent !== undefined && !headers["transfer-encoding"]) headers["content-length"] = String(body.length);
  const reply = await handle({
    method: options.method ?? (sent === undefined ? "GET" : "POST"),
    target,
    headers,
    scheme: "http",
    hidesBody: false,
    peerAddress: () => "127.0.0.1",
    signal: () => options.signal ?? new AbortController().signal,
    bytes: async () => body,
    async *chunks() {
      yield body;
    },
  });
  const bytes = await readAll(reply.body);
  const text = new TextDecoder().decode(bytes);
  const isJson = reply.isJson || isJsonType(parseMediaType(String(reply.headers["content-type"])).type);
  return {
    status: reply.status,
    headers: reply.headers,
    bytes,
    text,
    json: isJson ? parsed(text) : undefined,
  };
}

/** Undefined for a body that is empty, compressed or broken, which a test may well expect. */
function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

async function readAll(body: ReplyBody): Promise<Uint8Array> {
  if (!isStream(body)) return typeof body === "string" ? utf8Bytes(body) : (body ?? NO_BYTES);
  const chunks: Uint8Array[] = [];
  for await (const chunk of body) chunks.push(await readAll(chunk));
  return concatBytes(chunks);
}
