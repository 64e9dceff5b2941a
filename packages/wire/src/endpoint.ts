import {
  base64,
  describeRequest,
  type HttpRequest,
  json,
  parseMediaType,
  type Reply,
  readByteString,
  reply,
} from "@wirebin/core";
import { clock, type Endpoint, endpoint } from "@wirebin/kit";
import type { WireIncoming } from "./incoming.ts";
import type { Field } from "./report.ts";

/** Answers every request on the wire port. */
export const wireEcho: Endpoint = endpoint({
  method: "ANY",
  path: "/*",
  policy: { answersPreflight: true, metricsRoute: "wire" },
  needs: { clock },
  async handle({ request }, { clock }) {
    const { refusal } = (request.incoming as WireIncoming).report;
    const response = await answer(request, clock.now());
    response.logNote = refusal ? `wire port: ${refusal.message}` : "wire port";
    return response;
  },
});

async function answer(request: HttpRequest, now: number): Promise<Reply> {
  const { report, origin } = request.incoming as WireIncoming;
  const { refusal, raw } = report;
  if (!refusal && parseMediaType(request.headers.accept?.split(",", 1)[0]).type === "text/plain") {
    return reply(escapeBytes(raw), { headers: { "x-content-type-options": "nosniff" } });
  }
  const always = {
    raw_base64: base64(raw),
    connection: { id: origin.id, request: origin.request },
    proxy_protocol: origin.proxy,
  };
  const warnings = report.warnings.toSorted((a, b) => a.offset - b.offset);
  const listed = (all: readonly object[]): readonly object[] | undefined =>
    all.length > 0 ? all : undefined;
  if (refusal) {
    const { status, message, offset } = refusal;
    return json(
      { error: message, offset, ...always, warnings: listed(warnings) },
      { status, headers: status === 503 ? { "retry-after": "1" } : {} },
    );
  }
  const { warnings: ofEcho = [], ...echo } = await describeRequest(request, now);
  return json({
    ...echo,
    target: request.incoming.target,
    version: report.version,
    header_lines: report.headers.map(pair),
    trailers: report.trailers.map(pair),
    chunks: report.chunks,
    ...always,
    warnings: listed([...warnings, ...ofEcho.filter(({ code }) => code !== "trailers_hidden")]),
  });
}

function pair({ name, value }: Field): [string, string] {
  return [readByteString(name), readByteString(value)];
}

const HEX = "0123456789abcdef";

/** Writes `\xNN` for each byte but printable ASCII, tab, LF and the CR before an LF, and `\\` for a backslash. */
function escapeBytes(bytes: Uint8Array): string {
  const out = new Uint8Array(bytes.length * 4);
  let size = 0;
  bytes.forEach((byte, at) => {
    const isPlain =
      (byte >= 0x20 && byte < 0x7f) ||
      byte === 0x09 ||
      byte === 0x0a ||
      (byte === 0x0d && bytes[at + 1] === 0x0a);
    if (!isPlain || byte === 0x5c) out[size++] = 0x5c;
    out[size++] = isPlain ? byte : 0x78;
    if (isPlain) return;
    out[size++] = HEX.charCodeAt(byte >> 4);
    out[size++] = HEX.charCodeAt(byte & 15);
  });
  return new TextDecoder().decode(out.subarray(0, size));
}
