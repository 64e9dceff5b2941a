import { bodyTooLarge, byteOrderMark, concatBytes } from "@wirebin/core";
import { MAX_HEAD, readFields } from "./head.ts";
import { type Input, type Reading, Refusal } from "./input.ts";
import { fieldsNamed, listValues, type Report } from "./report.ts";
import { warn } from "./warnings.ts";

/** The most bytes that the size lines and line ends of a chunked body may add up to. */
const MAX_FRAMING = 4 * 1024 * 1024;

/** How the body ends: after so many bytes, or at its last chunk. Refuses what two readers might frame differently. */
export function framingOf(report: Report, maxBody: number): number | "chunked" {
  const lengths = fieldsNamed(report, "content-length");
  const codings = fieldsNamed(report, "transfer-encoding");
  const odd = [...lengths, ...codings].find(({ isOdd }) => isOdd);
  if (odd)
    throw new Refusal(
      400,
      "A header that frames the body is folded, or has space around its name",
      odd.offset,
    );
  const [length, coding] = [lengths[0], codings[0]];

  if (coding) {
    if (length) {
      throw new Refusal(
        400,
        "Both Content-Length and Transfer-Encoding are present",
        Math.max(length.offset, coding.offset),
      );
    }
    if (report.version === "HTTP/1.0")
      throw new Refusal(400, "HTTP/1.0 has no Transfer-Encoding", coding.offset);
    const names = listValues(report, "transfer-encoding");
    if (names.indexOf("chunked") !== names.length - 1) {
      throw new Refusal(400, "Transfer-Encoding must end in chunked, and have it once", coding.offset);
    }
    if (names.length > 1) warn(report.warnings, "transfer_coding", coding.offset);
    return "chunked";
  }
  if (!length) return 0;

  const values = listValues(report, "content-length");
  const last = lengths.at(-1)?.offset ?? 0;
  if (!values.every((value) => /^\d+$/.test(value)))
    throw new Refusal(400, "Content-Length is not a number", last);
  if (new Set(values.map(Number)).size > 1)
    throw new Refusal(400, "The Content-Length values disagree", last);
  if (values.length > 1) warn(report.warnings, "repeated_content_length", last);
  if (Number(values[0]) > maxBody) throw new Refusal(413, bodyTooLarge(maxBody).message, length.offset);
  return Number(values[0]);
}

/** Reads the body and any trailers. */
export function* readBody(
  input: Input,
  report: Report,
  framing: number | "chunked",
  maxBody: number,
): Reading<void> {
  const { offset } = input;
  report.body = yield* framing === "chunked"
    ? readChunks(input, report, maxBody)
    : input.take(framing, "body bytes");
  if (byteOrderMark(report.body)) warn(report.warnings, "body_byte_order_mark", offset);
  if (report.body.length > 0 && /^(GET|HEAD)$/.test(report.method))
    warn(report.warnings, "unexpected_body", offset);
}

function* readChunks(input: Input, report: Report, maxBody: number): Reading<Uint8Array> {
  const sizes: number[] = [];
  const starts: number[] = [];
  const limit = input.offset + MAX_FRAMING;
  report.chunks = sizes;
  for (let total = 0; ; ) {
    const number = sizes.length + 1;
    const line = yield* input.line(limit + total, `the size of chunk ${number}`);
    if (!line)
      throw new Refusal(413, `The chunks' framing passes the limit of ${MAX_FRAMING} bytes`, limit + total);
    if (line.endsInBareLf) warn(report.warnings, "bare_lf", input.offset - 1);
    const digits = /^([\da-f]+)[ \t]*(;[^\r]*)?$/i.exec(line.text)?.[1];
    if (digits === undefined)
      throw new Refusal(400, `The size of chunk ${number} is not hexadecimal`, line.offset);
    const size = Number.parseInt(digits, 16);
    if (size === 0) break;
    total += size;
    if (total > maxBody) throw new Refusal(413, bodyTooLarge(maxBody).message, line.offset);
    starts.push(input.offset);
    sizes.push(size);
    yield* input.take(size, `bytes of chunk ${number}`);
    const { offset } = input;
    const ending = yield* input.line(offset + 2, `the line end after chunk ${number}`);
    if (ending?.text !== "") throw new Refusal(400, `Chunk ${number} is longer than its size says`, offset);
    if (ending.endsInBareLf) warn(report.warnings, "bare_lf", offset);
  }
  yield* readFields(
    input,
    report,
    report.trailers,
    input.offset + MAX_HEAD,
    "the empty line after the last chunk",
  );
  return concatBytes(starts.map((start, index) => input.slice(start, start + (sizes[index] as number))));
}
