import { type Compression, ENCODINGS } from "../system.ts";
import { DecodeError } from "../text/decode-error.ts";
import type { WorkBudget } from "./work-budget.ts";

const MAX_ENCODINGS = 4;
/** The size is unknown in advance, so a body that inflates past this claims the whole limit from `--max-buffered`. */
const UNCLAIMED = 256 * 1024;
/** Holds even when bodies have no limit. */
const MAX_INFLATED = 128 * 1024 * 1024;
/** A layer that is compressed again gets this share of the budget: inflating can be slow for each byte read. */
const INNER_LAYER_SHARE = 1 / 8;

export interface InflateRules {
  readonly compression: Compression;
  readonly maxBodyBytes: number;
  /** Stops the inflating where the content can no longer fit it. */
  readonly budget: WorkBudget | undefined;
  /** Sets memory aside for content of this size. */
  claim(size: number): void;
}

/** Undoes a `Content-Encoding`, last step first, or throws a `DecodeError`. */
export async function inflateBody(
  bytes: Uint8Array,
  header: string,
  rules: InflateRules,
): Promise<Uint8Array> {
  const { compression, budget, claim } = rules;
  const maxSize = Math.min(rules.maxBodyBytes, MAX_INFLATED);
  const names = header.split(",").map((name) => name.trim().toLowerCase());
  if (names.length > MAX_ENCODINGS) {
    throw new DecodeError("unknown_encoding", `The body has more than ${MAX_ENCODINGS} content encodings`);
  }
  let content = bytes;
  const layers = names.filter((name) => name !== "" && name !== "identity").reverse();
  for (const [index, name] of layers.entries()) {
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
    const share = index === layers.length - 1 ? 1 : INNER_LAYER_SHARE;
    const limit = budget ? Math.min(maxSize, Math.floor(budget.limit * share)) : maxSize;
    let inflated = await upTo(Math.min(limit, UNCLAIMED));
    if (!inflated && limit > UNCLAIMED) {
      claim(limit);
      inflated = await upTo(limit);
    }
    if (!inflated) {
      if (budget && limit < maxSize) throw budget.exceeded();
      throw new DecodeError(
        "inflated_too_large",
        `The body inflates past the limit of ${limit} bytes (--max-body)`,
      );
    }
    content = inflated;
  }
  return content;
}
