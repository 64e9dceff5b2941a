import { bodyTooLarge, byteOrderMark, concatBytes } from "@wirebin/core";
import { MAX_HEAD, readFields } from "./head.ts";
import { type Input, type Reading, Refusal, type Sink } from "./input.ts";
import { fieldsNamed, listValues, type Report } from "./report.ts";
import { warn } from "./warnings.ts";

/** The most bytes that the size lines and line ends of a chunked body may add up to. */
const MAX_FRAMING = 4 * 1024 * 1024;

/** How a body ends: after so many bytes, or at its last chunk. */
export type Framing = number | "chunked";

/** Refuses what two readers might frame differently. */
export function framingOf(report: Report, maxBody: number): Framing {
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

/** Reads the body and any trailers, and keeps them in the report. */
export function* readBody(input: Input, report: Report, framing: Framing, maxBody: number): Reading<void> {
  const { offset } = input;
  if (framing === "chunked") {
    const [sizes, starts]: [number[], number[]] = [[], []];
    report.chunks = sizes;
    const lineLimit = (total: number): number => offset + MAX_FRAMING + total;
    yield* readChunks(input, report, maxBody, lineLimit, (size, what) => {
      starts.push(input.offset);
      sizes.push(size);
      return input.take(size, what);
    });
    report.body = concatBytes(
      starts.map((start, index) => input.slice(start, start + (sizes[index] as number))),
    );
  } else report.body = yield* input.take(framing, "body bytes");
  warnOfBody(report, report.body, offset);
}

/** Like `readBody`, but for a body of any size, which goes to the sink as it comes. */
export function* streamBody(input: Input, report: Report, framing: Framing, sink: Sink): Reading<void> {
  const { offset } = input;
  const firstBytes: number[] = [];
  const pass = (size: number, what: string): Reading<void> =>
    input.pass(size, what, (piece) => {
      if (firstBytes.length < 3) firstBytes.push(...piece.subarray(0, 3));
      sink(piece);
    });
  if (framing === "chunked") {
    yield* readChunks(input, report, Number.MAX_SAFE_INTEGER, () => input.offset + MAX_HEAD, pass);
  } else yield* pass(framing, "body bytes");
  warnOfBody(report, new Uint8Array(firstBytes), offset);
}

/** Adds the warnings for a body that starts with these bytes, at this offset. */
export function warnOfBody(report: Report, start: Uint8Array, offset: number): void {
  if (start.length === 0) return;
  if (byteOrderMark(start)) warn(report.warnings, "body_byte_order_mark", offset);
  if (report.method === "GET" || report.method === "HEAD") warn(report.warnings, "unexpected_body", offset);
}

/** `lineLimit` gives the offset before which a size line has to end, after so many bytes of content. */
function* readChunks(
  input: Input,
  report: Report,
  maxBody: number,
  lineLimit: (total: number) => number,
  readContent: (size: number, what: string) => Reading<unknown>,
): Reading<void> {
  for (let number = 1, total = 0; ; number++) {
    const limit = lineLimit(total);
    const line = yield* input.line(limit, `the size of chunk ${number}`);
    if (!line) {
      const most = report.chunks ? `${MAX_FRAMING} bytes` : `${MAX_HEAD} bytes a line`;
      throw new Refusal(413, `The chunks' framing passes the limit of ${most}`, limit);
    }
    if (line.endsInBareLf) warn(report.warnings, "bare_lf", input.offset - 1);
    const digits = /^([\da-f]+)[ \t]*(;[^\r]*)?$/i.exec(line.text)?.[1];
    if (digits === undefined)
      throw new Refusal(400, `The size of chunk ${number} is not hexadecimal`, line.offset);
    const size = Number.parseInt(digits, 16);
    if (size === 0) break;
    total += size;
    if (total > maxBody) throw new Refusal(413, bodyTooLarge(maxBody).message, line.offset);
    yield* readContent(size, `bytes of chunk ${number}`);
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
}
