import { lowerName } from "./header-names.ts";
import { type Input, type Line, type Reading, Refusal } from "./input.ts";
import { type Field, fieldsNamed, type Report, trimBlanks } from "./report.ts";
import { warn } from "./warnings.ts";

/** The most bytes that the head may have, and the trailers likewise. */
export const MAX_HEAD = 256 * 1024;
/** Awaited between requests. */
export const NEXT_REQUEST = "a request";

const BOM = "\xef\xbb\xbf";
const TOKEN = /^[!#$%&'*+.^_`|~\w-]+$/;
export const REQUEST_LINE = "the end of the request line";

/** Reads the request line and the headers. */
export function* readHead(input: Input, report: Report): Reading<void> {
  while ([0x0d, 0x0a].includes(yield* input.byteAt(input.offset, NEXT_REQUEST))) {
    const { text, offset } = yield* readLine(input, report, MAX_HEAD, NEXT_REQUEST);
    if (text !== "") throw new Refusal(400, "Not HTTP: the request does not start with a method", offset);
    warn(report.warnings, "leading_empty_line", offset);
  }
  if (yield* input.startsWith("\x16\x03", REQUEST_LINE)) {
    throw new Refusal(
      400,
      "This is a TLS handshake, but this port speaks plain HTTP: use http://",
      input.offset,
    );
  }
  if (yield* input.startsWith(BOM, REQUEST_LINE)) {
    warn(report.warnings, "byte_order_mark", input.offset);
    input.offset += BOM.length;
  }
  yield* readRequestLine(input, report);
  const end = yield* readFields(
    input,
    report,
    report.headers,
    MAX_HEAD,
    "the empty line that ends the headers",
  );
  const hosts = fieldsNamed(report, "host");
  if (hosts.length === 0) warn(report.warnings, "missing_host", end);
  for (const { offset } of hosts.slice(1)) warn(report.warnings, "repeated_host", offset);
}

/** Reads a line that has to end before the offset `limit`. */
export function* readLine(input: Input, report: Report, limit: number, awaited: string): Reading<Line> {
  const line = yield* input.line(limit, awaited);
  if (!line) throw new Refusal(431, `The head or the trailers pass the limit of ${MAX_HEAD} bytes`, limit);
  if (line.endsInBareLf) warn(report.warnings, "bare_lf", input.offset - 1);
  return line;
}

function* readRequestLine(input: Input, report: Report): Reading<void> {
  // Byte by byte, so that another protocol is refused without waiting for a line end that may never come.
  let end = input.offset;
  while (end < MAX_HEAD && TOKEN.test(String.fromCharCode(yield* input.byteAt(end, REQUEST_LINE)))) end++;
  if (
    end < MAX_HEAD &&
    (end === input.offset || ![0x20, 0x09].includes(yield* input.byteAt(end, REQUEST_LINE)))
  ) {
    throw new Refusal(400, "Not HTTP: expected a method and a space", end);
  }

  const { text, offset } = yield* readLine(input, report, MAX_HEAD, REQUEST_LINE);
  if (text === "PRI * HTTP/2.0") {
    throw new Refusal(400, "This is an HTTP/2 preface, but this port speaks HTTP/1.x", offset);
  }
  const method = text.slice(0, end - offset);
  const rest = trimBlanks(text.slice(method.length));
  const cut = Math.max(rest.lastIndexOf(" "), rest.lastIndexOf("\t")) + 1;
  const [target, version] = [trimBlanks(rest.slice(0, cut)), rest.slice(cut)];
  if (target === "" || !/^HTTP\/1\.\d$/.test(version)) {
    throw new Refusal(
      400,
      "The request line must be a method, a target and HTTP/1.x",
      offset + text.lastIndexOf(version),
    );
  }
  Object.assign(report, { method, target, version });

  const { warnings } = report;
  if (text !== `${method} ${target} ${version}`) warn(warnings, "request_line_spacing", end);
  if (/[a-z]/.test(method)) warn(warnings, "lowercase_method", offset);
  const faults = [
    ["non_ascii_target", target.search(/[\x80-\xff]/)],
    ["invalid_target", target.search(/[^\w.~:/?[\]@!$&'()*+,;=%\x80-\xff-]|%(?![\da-fA-F]{2})/)],
    ["dot_segment", (target.split("?", 1)[0] as string).search(/\/\.\.?(\/|$)/)],
  ] as const;
  for (const [code, at] of faults)
    if (at !== -1) warn(warnings, code, offset + text.indexOf(target, method.length) + at);
}

/** Reads header or trailer lines, and gives the offset of the empty line after them. */
export function* readFields(
  input: Input,
  report: Report,
  fields: Field[],
  limit: number,
  awaited: string,
): Reading<number> {
  const { warnings } = report;
  for (;;) {
    const { text, offset } = yield* readLine(input, report, limit, awaited);
    if (text === "") return offset;
    // biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the purpose
    const control = text.search(/[\x00-\x08\x0a-\x1f\x7f]/);
    if (control !== -1) warn(warnings, "control_in_value", offset + control);

    const previous = fields.at(-1);
    const isFolded = text[0] === " " || text[0] === "\t";
    if (isFolded) warn(warnings, "folded_line", offset);
    if (isFolded && previous) {
      const more = trimBlanks(text);
      previous.value += previous.value && more ? ` ${more}` : more;
      previous.isOdd = true;
      continue;
    }
    // From the second character on, so that a leaked pseudo-header such as ":path" keeps its name.
    const colon = text.indexOf(":", 1);
    if (colon === -1) throw new Refusal(400, "A header line has no colon", offset);
    const name = trimBlanks(text.slice(0, colon));
    if (/[ \t]/.test(text[colon - 1] as string)) warn(warnings, "space_before_colon", offset + colon - 1);
    if (!TOKEN.test(name))
      warn(warnings, name.startsWith(BOM) ? "byte_order_mark" : "invalid_header_name", offset);
    fields.push({
      name,
      key: lowerName(name),
      value: trimBlanks(text.slice(colon + 1)),
      offset,
      isOdd: name.length < colon,
    });
  }
}
