import { type Compression, concatBytes, type Encoding } from "@wirebin/core";
import { pause } from "./pause.ts";
import { zstdFrames } from "./zstd-frames.ts";

/** The largest output limit that zlib takes on every runtime. */
const MAX_OUTPUT = 2 ** 31 - 1;
/** Each frame costs a call into the runtime, however small it is. */
const MAX_ZSTD_FRAMES = 10_000;

export const systemCompression: Compression = {
  supports: (encoding) => encoding !== "zstd" || "zstdDecompress" in process.getBuiltinModule("node:zlib"),
  deflate(encoding, bytes) {
    const { gzipSync, deflateSync, brotliCompressSync, zstdCompressSync } =
      process.getBuiltinModule("node:zlib");
    return { gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync, zstd: zstdCompressSync }[encoding](
      bytes,
    );
  },
  inflate: (encoding, bytes, limit) =>
    encoding === "zstd" ? inflateZstd(bytes, limit) : inflate(encoding, bytes, limit),
};

function inflate(encoding: Encoding, bytes: Uint8Array, limit: number): Promise<Uint8Array | undefined> {
  const zlib = process.getBuiltinModule("node:zlib");
  // "deflate" means the zlib format, but some clients leave its header out.
  const hasHeader = ((bytes[0] ?? 0) & 0x0f) === 8 && ((bytes[0] ?? 0) * 256 + (bytes[1] ?? 0)) % 31 === 0;
  const deflate = hasHeader ? zlib.inflate : zlib.inflateRaw;
  const methods = { gzip: zlib.gunzip, br: zlib.brotliDecompress, zstd: zlib.zstdDecompress, deflate };
  const options = { maxOutputLength: Math.min(limit, MAX_OUTPUT), chunkSize: 64 * 1024 };
  return new Promise((resolve, reject) => {
    (methods[encoding] as typeof zlib.gunzip)(bytes, options, (error, inflated) => {
      // For corrupt zstd, Deno gives neither a result nor an error.
      if (inflated) resolve(inflated);
      else if ((error as NodeJS.ErrnoException | null)?.code === "ERR_BUFFER_TOO_LARGE") resolve(undefined);
      else reject(error);
    });
  });
}

async function inflateZstd(bytes: Uint8Array, limit: number): Promise<Uint8Array | undefined> {
  const contents: Uint8Array[] = [];
  let size = 0;
  for (const frame of zstdFrames(bytes)) {
    if (contents.length === MAX_ZSTD_FRAMES) throw new Error(`More than ${MAX_ZSTD_FRAMES} zstd frames`);
    const content = await inflate("zstd", frame, limit);
    size += content?.length ?? 0;
    if (!content || size > limit) return undefined;
    // A copy, since a small result is a view of a whole 64 KiB chunk.
    contents.push(content.length < 65_536 ? new Uint8Array(content) : content);
    // Deno goes from one frame to the next without a turn of the event loop.
    await pause();
  }
  return concatBytes(contents);
}
