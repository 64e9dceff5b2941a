// Which methods and bodies get through.

import type { Piece } from "../../http/connection.ts";
import { valuesNamed } from "../../http/reply-reader.ts";
import { type Check, needsWire, onNativeEngine } from "../check.ts";
import type { Prober } from "../prober.ts";
import { isStreamed } from "../streaming.ts";
import { listed } from "../units.ts";
import { changed, ok, Refused, refused, skipped } from "../verdict.ts";

/** Without TRACE and CONNECT, which a proxy is meant to refuse. PROPFIND stands for the rarer ones. */
const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "PROPFIND"];
const BODY = "probe";
/** With a pause, since some proxies give a body a length only if all of it has come before they pass it on. */
const TWO_CHUNKS: readonly Piece[] = ["2\r\npr\r\n", { pauseMs: 150 }, "3\r\nobe\r\n"];
/** More than the 16 KiB that Apache reads ahead. */
const FIRST_PART_BYTES = 32 * 1024;

export const methods: Check = {
  id: "methods",
  subject: "Requests",
  isSerious: "if refused",
  async run(prober) {
    const received: Record<string, string | number> = {};
    const methodsByFate = new Map<string, string[]>();
    const note = (method: string, fate: string): unknown =>
      methodsByFate.set(fate, [...(methodsByFate.get(fate) ?? []), method]);
    for (const method of METHODS) {
      try {
        received[method] = await methodOnArrival(prober, method);
        if (received[method] !== method) note(method, `arrive as ${received[method]}`);
      } catch (error) {
        if (!(error instanceof Refused)) throw error;
        received[method] = error.answer.status;
        note(method, error.message);
      }
    }
    if (methodsByFate.size === 0) return ok(`${listed(METHODS)} pass`, { received });
    const summary = [...methodsByFate].map(([fate, names]) => `${listed(names)} requests ${fate}`).join("; ");
    return Object.values(received).some((fate) => typeof fate === "number")
      ? refused(summary, { received })
      : changed(summary, { received, cause: "replaced" });
  },
};

async function methodOnArrival(prober: Prober, method: string): Promise<string> {
  if (method !== "HEAD")
    return (await prober.deliver({ method, ...(method[0] === "P" && { body: [BODY] }) })).report.method;
  const { headers } = await prober.insist({ ask: { method }, passes: ({ status }) => status === 200 });
  return valuesNamed(headers, "x-wirebin-method")[0] ?? method;
}

export const getBody: Check = {
  id: "get_body",
  subject: "GET requests with a body",
  blindSpot: ({ replicas }) =>
    replicas.haveBlindSpot("get_body") ? onNativeEngine("hides the body of a GET") : undefined,
  async run(prober) {
    const { body_bytes } = (await prober.deliver({ body: [BODY] })).report;
    const evidence = { sent: { body_bytes: BODY.length }, received: { body_bytes } };
    if (body_bytes === BODY.length) return ok("The body of a GET passes", evidence);
    return changed(`The body of a GET is ${body_bytes === 0 ? "dropped" : "altered"}`, evidence);
  },
};

export const chunkedBody: Check = {
  id: "chunked_body",
  subject: "Chunked bodies",
  async run(prober) {
    const { report } = await prober.deliver({
      method: "POST",
      headers: [["Transfer-Encoding", "chunked"]],
      body: [...TWO_CHUNKS, "0\r\n\r\n"],
    });
    const received = { body_bytes: report.body_bytes, has_length: "content-length" in report.headers };
    const evidence = { sent: { body_bytes: BODY.length, has_length: false }, received };
    if (received.body_bytes !== BODY.length)
      return changed(`Chunked bodies are ${received.body_bytes === 0 ? "dropped" : "altered"}`, {
        ...evidence,
        cause: "lost",
      });
    return received.has_length
      ? changed("Chunked bodies arrive with a Content-Length", evidence)
      : ok("Chunked bodies pass", evidence);
  },
};

export const trailers: Check = {
  id: "trailers",
  subject: "Requests with trailers",
  blindSpot: needsWire("trailers"),
  async run(prober) {
    const sent = "X-Probe-Sum";
    const { report } = await prober.deliver({
      method: "POST",
      headers: [
        ["Transfer-Encoding", "chunked"],
        ["Trailer", sent],
      ],
      body: [...TWO_CHUNKS, `0\r\n${sent}: 5\r\n\r\n`],
    });
    const name = sent.toLowerCase();
    if (valuesNamed(report.trailers ?? [], name).includes("5"))
      return ok("A request's trailers pass", { sent, received: "trailer" });
    if (name in report.headers)
      return changed("A request's trailers arrive as headers", { sent, received: "header" });
    return changed("A request's trailers are dropped", { sent, received: null });
  },
};

export const uploadStreaming: Check = {
  id: "upload_streaming",
  subject: "Uploads that pause",
  async run(prober) {
    const measure = (firstBytes: number): ReturnType<typeof isStreamed> =>
      isStreamed(prober, prober.replicas.lowest("read_timeout_ms") / 2, "--read-timeout", async (pauseMs) => {
        const { report } = await prober.deliver({
          method: "POST",
          body: [{ filler: firstBytes }, { pauseMs }, BODY],
        });
        return report.body_ms;
      });
    const fits =
      (await prober.send({ method: "POST", body: [{ filler: FIRST_PART_BYTES + BODY.length }] })).status !==
      413;
    const { streams, ...evidence } = await measure(fits ? FIRST_PART_BYTES : 1);
    if (streams) return ok("Uploads reach the app as they come", evidence);
    return fits
      ? changed("Uploads are held until they are complete", evidence)
      : skipped("Small uploads are held, and the limit on bodies allows no larger ones");
  },
};
