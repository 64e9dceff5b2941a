// What the pure packages need from the system. The server implements these.

export interface Clock {
  /** Milliseconds since 1970. */
  now(): number;
  /** Waits at least that long. If the signal aborts first, it frees its timer and rejects. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
}

export interface Random {
  bytes(count: number): Uint8Array;
  /** Version 4. */
  uuid(): string;
}

export const ENCODINGS = ["gzip", "deflate", "br", "zstd"] as const;
export type Encoding = (typeof ENCODINGS)[number];

export interface Compression {
  /** Whether the runtime has this encoding. Node 20 has no zstd. */
  supports(encoding: Encoding): boolean;
  /** Gives undefined rather than more than `limit` bytes, and rejects on corrupt data. */
  inflate(encoding: Encoding, bytes: Uint8Array, limit: number): Promise<Uint8Array | undefined>;
  /** For small inputs only: it does not yield. */
  deflate(encoding: Encoding, bytes: Uint8Array): Uint8Array;
}

/** A digest, in hexadecimal. */
export type Hash = (algorithm: "MD5" | "SHA-256" | "SHA-512", bytes: Uint8Array) => string;

export type HmacAlgorithm = "md5" | "sha1" | "sha256" | "sha384" | "sha512";

/** The HMAC of the parts, one after the other. */
export type Hmac = (algorithm: HmacAlgorithm, key: Uint8Array, parts: readonly Uint8Array[]) => Uint8Array;

export interface Limits {
  readonly maxBodyBytes: number;
  readonly maxBufferedBytes: number;
  readonly readTimeoutMs: number;
  readonly maxDelayMs: number;
  readonly maxReplyBytes: number;
  /** The hosts, in lower case, that a caller may have a reply redirect to. Undefined allows all. */
  readonly redirectHosts?: readonly string[];
}

/** Ways in which a runtime changes, hides or refuses part of an exchange. */
export type BlindSpot =
  | "get_body"
  | "trace_body"
  | "normalized_target"
  | "quoted_query"
  | "dropped_fragment"
  | "non_ascii_target"
  | "unknown_method"
  | "empty_repeated_header"
  | "many_headers"
  | "large_head"
  | "cleartext_http2"
  | "http2_dropped_field"
  | "http2_huge_head"
  | "http2_excess_body"
  | "http2_shrunk_table"
  | "closes_after_trailers"
  | "stalled_head"
  | "stalled_handshake"
  | "stalled_reader"
  | "slow_small_body"
  | "proxy_before_tls"
  | "streamed_length"
  | "added_reply_headers"
  | "joined_reply_headers";

export interface About {
  readonly version: string;
  readonly runtime: string;
  readonly engine: "native" | "wire";
  /** What this runtime does in each case. */
  readonly blindSpots: Readonly<Partial<Record<BlindSpot, string>>>;
}
