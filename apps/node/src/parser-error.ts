import { HttpError, readByteString } from "@wirebin/core";

/** What `node:http` passes to a `clientError` listener. */
export interface ClientError extends Error {
  readonly code?: string;
  readonly reason?: string;
  /** The last bytes that were read, and how far into them the parser came. */
  readonly rawPacket?: Buffer;
  readonly bytesParsed?: number;
}

export const MAX_HEAD_BYTES: number = 64 * 1024;
/** How much of the refused line is quoted, on each side of where the parser stopped. */
const QUOTED_BYTES = 60;

/** The refusal for an error of Node's parser. Undefined for a failure of the connection or of TLS. */
export function refusalFor(error: ClientError): HttpError | undefined {
  switch (error.code) {
    case "ERR_HTTP_REQUEST_TIMEOUT":
      return refusal(408, "its head did not arrive in time (--read-timeout)");
    case "HPE_HEADER_OVERFLOW":
      return refusal(431, `its head or its trailers are larger than ${MAX_HEAD_BYTES} bytes`);
    case "HPE_CHUNK_EXTENSIONS_OVERFLOW":
      return refusal(413, "its chunk extensions are too large");
    case "HPE_INVALID_EOF_STATE":
      return refusal(400, "the client stopped sending before its end");
    case "HPE_PAUSED_H2_UPGRADE":
      return refusal(400, "it is HTTP/2, and this server speaks HTTP/1");
    default:
      if (!error.code?.startsWith("HPE_")) return undefined;
      return refusal(400, `${error.reason ?? error.message} (${error.code})${quoteLine(error)}`);
  }
}

function refusal(status: number, cause: string): HttpError {
  const message = `Node's HTTP parser refused the request: ${cause}. Start with --engine wire to see what was sent.`;
  return new HttpError(status, message, { headers: { connection: "close" } });
}

/** The line in which the parser stopped, as far as the last read holds it. */
function quoteLine({ rawPacket, bytesParsed = 0 }: ClientError): string {
  if (!rawPacket) return "";
  const before = rawPacket.toString("latin1", Math.max(0, bytesParsed - QUOTED_BYTES), bytesParsed);
  const after = rawPacket.toString("latin1", bytesParsed, bytesParsed + QUOTED_BYTES);
  const restOfLine = after.split(/[\r\n]/, 1).join("");
  const lines = (before + restOfLine).trimEnd();
  const line = lines.slice(lines.lastIndexOf("\n") + 1);
  return line && `, near ${JSON.stringify(readByteString(line))}`;
}
