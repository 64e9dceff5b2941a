import {
  type AsSent,
  type Awaitable,
  andThen,
  concatBytes,
  describeRequest,
  echoJson,
  HttpError,
  type HttpRequest,
  jsonText,
  parseMediaType,
  type Reply,
  reply,
  utf8Bytes,
  WireEchoSchema,
  withAsSent,
} from "@wirebin/core";
import { clock, defineModule, type Endpoint, endpoint, type Module } from "@wirebin/kit";
import { RefusedRequest, WireIncoming } from "./incoming.ts";

/** Answers every request on the wire port. */
export const wireEcho: Endpoint = endpoint({
  method: "ANY",
  path: "/*",
  policy: { answersPreflight: true, seesRefusals: true, metricsRoute: "wire" },
  needs: { clock },
  handle({ request }, { clock }) {
    const refusal = refusalOnWirePort(request.incoming as WireIncoming);
    return andThen(refusal ? refusal.toReply() : reportOn(request, clock.now()), (response) => {
      response.logNote = refusal ? `wire port: ${refusal.message}` : "wire port";
      return response;
    });
  },
});

/** The reader serves both ports and says "this port". Here the message can say which. */
function refusalOnWirePort(incoming: WireIncoming): RefusedRequest | undefined {
  const { report } = incoming;
  if (!report.refusal) return undefined;
  const message = report.refusal.message.replace("this port", "the wire port");
  return new RefusedRequest({ ...report, refusal: { ...report.refusal, message } }, incoming);
}

const raw = endpoint({
  method: "ANY",
  path: ["/raw", "/raw/*"],
  summary: "The request's exact bytes; needs --engine wire",
  output: WireEchoSchema,
  parameterDocs: { header: { Accept: "text/plain gives the request as text, in place of JSON" } },
  policy: { answersPreflight: true, yieldsToUser: true },
  needs: { clock },
  handle: ({ request }, { clock }) => reportOn(request, clock.now()),
});

export const rawModule: Module = defineModule({ name: "wire", endpoints: [raw] });

/** Tells the requests for `/raw`, whose bytes have to be kept, by their target. */
export function rawTargetPattern(prefix: string): RegExp {
  return new RegExp(`^(?:[a-zA-Z][a-zA-Z\\d+.-]*://[^/?]*)?${prefix.replaceAll(".", "\\.")}/raw(?:[/?]|$)`);
}

function reportOn(request: HttpRequest, now: number): Awaitable<Reply> {
  const { incoming, headers } = request;
  const wantsText = parseMediaType(headers.accept?.split(",", 1)[0]).type === "text/plain";
  if (!(incoming instanceof WireIncoming)) {
    if (incoming.asSent) return reportOnHttp2(request, incoming.asSent.bind(incoming), wantsText, now);
    throw new HttpError(
      501,
      "This engine does not have a request's exact bytes: start wirebin with --engine wire",
    );
  }
  const { raw, chunks } = incoming.report;
  if (wantsText) return asText(raw);
  return andThen(describeRequest(request, now), (echo) =>
    jsonText(echoJson(Object.assign(withAsSent(echo, incoming.asSent()), { chunks }, incoming.rawFields()))),
  );
}

/** HTTP/2 mixes a request's frames with those of others, so it has lines and a body, but no bytes of its own. */
async function reportOnHttp2(
  request: HttpRequest,
  asSent: () => AsSent,
  wantsText: boolean,
  now: number,
): Promise<Reply> {
  if (wantsText) {
    const body = await request.body();
    const { header_lines, trailers } = asSent();
    const afterBody = trailers.length > 0 ? `\r\n${joinLines(trailers)}` : "";
    return asText(concatBytes([utf8Bytes(`${joinLines(header_lines)}\r\n`), body, utf8Bytes(afterBody)]));
  }
  const echo = await describeRequest(request, now);
  const sent = asSent();
  const { id, request: number, proxyProtocol } = request.incoming.connection?.() ?? {};
  const report = withAsSent(echo, { ...sent, warnings: [...sent.warnings, NO_RAW_BYTES] });
  const fields = { connection: { id, request: number }, proxy_protocol: proxyProtocol ?? undefined };
  return jsonText(echoJson(Object.assign(report, fields)));
}

const NO_RAW_BYTES = {
  code: "raw_bytes_hidden",
  message: "An HTTP/2 request has no bytes of its own, so there is no raw_base64: send HTTP/1.1 to see them",
};

function joinLines(lines: AsSent["header_lines"]): string {
  return lines.map(([name, value]) => `${name}: ${value}\r\n`).join("");
}

function asText(bytes: Uint8Array): Reply {
  return reply(escapeBytes(bytes), { headers: { "x-content-type-options": "nosniff" } });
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
