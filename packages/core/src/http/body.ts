import type { Compression, Encoding } from "../providers.ts";
import { concatBytes } from "../text/bytes.ts";
import { DecodeError } from "../text/decode-error.ts";
import { HttpError } from "./errors.ts";

const MAX_ENCODINGS = 4;
const ENCODINGS = new Map<string, Encoding>([
  ["gzip", "gzip"],
  ["x-gzip", "gzip"],
  ["deflate", "deflate"],
  ["br", "br"],
]);

/** The 413 for a body past the limit. */
export function bodyTooLarge(limit: number): HttpError {
  return new HttpError(413, `The body is larger than the limit of ${limit} bytes (--max-body)`);
}

/** Collects a body of unknown length, and stops at the first byte too many. */
export async function collectBody(chunks: AsyncIterable<Uint8Array>, limit: number): Promise<Uint8Array> {
  const kept: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > limit) throw bodyTooLarge(limit);
    kept.push(chunk);
  }
  return concatBytes(kept);
}

/** Undoes a `Content-Encoding`, last step first, or throws a `DecodeError`. */
export async function inflateBody(
  bytes: Uint8Array,
  header: string,
  compression: Compression,
  limit: number,
): Promise<Uint8Array> {
  const names = header.split(",").map((name) => name.trim().toLowerCase());
  if (names.length > MAX_ENCODINGS) {
    throw new DecodeError("unknown_encoding", `The body has more than ${MAX_ENCODINGS} content encodings`);
  }
  let content = bytes;
  for (const name of names.reverse()) {
    if (name === "" || name === "identity") continue;
    const encoding = ENCODINGS.get(name);
    if (!encoding) {
      throw new DecodeError(
        "unknown_encoding",
        `The encoding ${JSON.stringify(name)} is not gzip, deflate or br`,
      );
    }
    const inflated = await compression.inflate(encoding, content, limit).catch(() => {
      throw new DecodeError("invalid_encoding", `The body is not valid ${name} data`);
    });
    if (!inflated) {
      throw new DecodeError(
        "inflated_too_large",
        `The body inflates past the limit of ${limit} bytes (--max-body)`,
      );
    }
    content = inflated;
  }
  return content;
}
