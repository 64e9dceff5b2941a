import type { VNode } from "preact";
import { headersOf, missingBody, type Shown, sizeOf, targetOf } from "./render.ts";
import { PlainText } from "./text-views.tsx";

/** A request laid out as an HTTP message, with a note on each way in which that is not what was sent. */
export function Raw({ request }: { request: Shown }): VNode {
  const {
    method,
    target = targetOf(request),
    version,
    header_lines,
    body_text = "",
    trailers = [],
  } = request;
  const headers = headersOf(request);
  const fieldLine = ([name, value]: readonly string[]): string => `${name}: ${value}`;
  const lines = [[method, target, version].join(" ").trim(), ...headers.map(fieldLine), "", body_text];
  const notes = [
    header_lines
      ? "Put together from the header lines, in their order and case."
      : "Put together from what the runtime passed on, so the headers may have had another order and case.",
    headers.some(([name]) => /^transfer-encoding$/i.test(name)) && "Chunk sizes are left out.",
    request.body_base64 !== undefined && `The body is ${sizeOf(request.body_bytes)} and not text: see Body.`,
    missingBody(request),
  ];
  return (
    <>
      <p class="soft">{notes.filter(Boolean).join(" ")}</p>
      <PlainText view="Raw" text={[...lines, ...trailers.map(fieldLine)].join("\n")} />
    </>
  );
}
