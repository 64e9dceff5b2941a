// Notices a `--forward` that leads back to the bin that is being followed.
import { percentDecode } from "@wirebin/core";
import type { BinAddress, Capture } from "./bin-client.ts";
import type { Field } from "./http/reply-reader.ts";

export const LOOP_MESSAGE = "--forward: that is the bin itself, so each request would go round for ever";

/** Whether a URL is the bin's own or its sender URL, or lies below one, on the host of the bin's page. */
export function isUrlOfBin(url: URL, { base, id }: BinAddress): boolean {
  const given = percentDecode(`${url.origin}${url.pathname}/`);
  return ["b", "s"].some((route) => given.startsWith(percentDecode(`${base}/${route}/${id}/`)));
}

/**
 * Finds the bin under any other name, such as `localhost` for `127.0.0.1` or that of a proxy. A target whose path names a
 * bin of the same id may be this one, so what is sent to it gets a mark (RFC 8586), by which it is known if it comes back.
 */
export class LoopGuard {
  /** To add to each request that is forwarded. */
  readonly headers: readonly Field[];
  private readonly mark = `wirebin-${crypto.randomUUID()}`;

  constructor(url: URL, { id }: BinAddress) {
    const path = percentDecode(`${url.pathname}/`);
    const mayBeBin = ["b", "s"].some((route) => path.includes(`/${route}/${id}/`));
    this.headers = mayBeBin ? [["CDN-Loop", this.mark]] : [];
  }

  hasComeBack({ headers }: Capture): boolean {
    const { "cdn-loop": marks = "" }: Partial<Record<string, string>> = headers;
    return marks.includes(this.mark);
  }
}
