import { type Compression, ENCODINGS } from "../system.ts";
import { DecodeError } from "../text/decode-error.ts";

const MAX_ENCODINGS = 4;
/** The size is unknown in advance, so a body that inflates past this claims the whole limit from the budget. */
const UNCLAIMED = 256 * 1024;
/** Holds even when bodies have no limit. */
const MAX_INFLATED = 128 * 1024 * 1024;

/** Undoes a `Content-Encoding`, last step first, or throws a `DecodeError`. */
export async function inflateBody(
  bytes: Uint8Array,
  header: string,
  compression: Compression,
  limit: number,
  claim: (size: number) => void,
): Promise<Uint8Array> {
  const names = header.split(",").map((name) => name.trim().toLowerCase());
  if (names.length > MAX_ENCODINGS) {
    throw new DecodeError("unknown_encoding", `The body has more than ${MAX_ENCODINGS} content encodings`);
  }
  let content = bytes;
  for (const name of names.reverse()) {
    if (name === "" || name === "identity") continue;
    const encoding = ENCODINGS.find((known) => known === (name === "x-gzip" ? "gzip" : name));
    if (!encoding) {
      throw new DecodeError(
        "unknown_encoding",
        `The encoding ${JSON.stringify(name)} is not gzip, deflate, br or zstd`,
      );
    }
    if (!compression.supports(encoding)) {
      throw new DecodeError("unknown_encoding", `This version of the runtime cannot read ${encoding}`);
    }
    const upTo = (size: number): Promise<Uint8Array | undefined> =>
      compression.inflate(encoding, content, size).catch(() => {
        throw new DecodeError("invalid_encoding", `The body is not valid ${name} data`);
      });
    let inflated = await upTo(Math.min(limit, UNCLAIMED));
    if (!inflated && limit > UNCLAIMED) {
      claim(Math.min(limit, MAX_INFLATED));
      inflated = await upTo(Math.min(limit, MAX_INFLATED));
    }
    if (!inflated) {
      throw new DecodeError(
        "inflated_too_large",
        `The body inflates past the limit of ${Math.min(limit, MAX_INFLATED)} bytes (--max-body)`,
      );
    }
    content = inflated;
  }
  return content;
}
