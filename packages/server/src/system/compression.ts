import type { Compression } from "@wirebin/core";
import { builtin } from "./builtin.ts";

/** The largest output limit that zlib takes on every runtime. */
const MAX_OUTPUT = 2 ** 31 - 1;

export const systemCompression: Compression = {
  deflate(encoding, bytes) {
    const zlib = builtin("node:zlib");
    return { gzip: zlib.gzipSync, deflate: zlib.deflateSync, br: zlib.brotliCompressSync }[encoding](bytes);
  },
  inflate(encoding, bytes, limit) {
    const zlib = builtin("node:zlib");
    // "deflate" means the zlib format, but some clients leave its header out.
    const hasHeader = ((bytes[0] ?? 0) & 0x0f) === 8 && ((bytes[0] ?? 0) * 256 + (bytes[1] ?? 0)) % 31 === 0;
    const deflate = hasHeader ? zlib.inflate : zlib.inflateRaw;
    const run = { gzip: zlib.gunzip, br: zlib.brotliDecompress, deflate }[encoding] as typeof zlib.gunzip;
    const options = { maxOutputLength: Math.min(limit, MAX_OUTPUT), chunkSize: 64 * 1024 };
    return new Promise((resolve, reject) => {
      run(bytes, options, (error, inflated) => {
        if (!error) resolve(inflated);
        else if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") resolve(undefined);
        else reject(error);
      });
    });
  },
};
