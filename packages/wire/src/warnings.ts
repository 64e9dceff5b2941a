/** What other servers may refuse or read differently, and where the standard speaks of it. */
const WARNINGS = {
  byte_order_mark: ["RFC 9112 §2.2", "A byte-order mark comes before the request line or a header name"],
  body_byte_order_mark: ["RFC 3629 §6", "The body starts with a byte-order mark"],
  leading_empty_line: ["RFC 9112 §2.2", "An empty line comes before the request line"],
  bare_lf: ["RFC 9112 §2.2", "A line ends in LF without CR"],
  request_line_spacing: ["RFC 9112 §3", "The parts of the request line are not separated by single spaces"],
  lowercase_method: ["RFC 9110 §9.1", "The method is not in upper case, and methods are case-sensitive"],
  non_ascii_target: ["RFC 9112 §3.2", "The target has a byte that is not ASCII"],
  invalid_target: ["RFC 9112 §3.2", "The target has a character that must be percent-encoded"],
  dot_segment: ["RFC 3986 §5.2.4", "The path has a dot segment, which many servers resolve"],
  folded_line: ["RFC 9112 §5.2", "A line starts with white space, and so continues the one before"],
  space_before_colon: ["RFC 9112 §5.1", "There is white space between a name and its colon"],
  invalid_header_name: ["RFC 9110 §5.1", "A header name has a character that names may not have"],
  control_in_value: ["RFC 9110 §5.5", "A header value has a control character"],
  missing_host: ["RFC 9112 §3.2", "There is no Host header"],
  repeated_host: ["RFC 9112 §3.2", "Host is repeated"],
  repeated_content_length: ["RFC 9110 §8.6", "Content-Length is repeated, with the same value"],
  transfer_coding: [
    "RFC 9112 §6.1",
    "A transfer coding other than chunked is used; the body is shown with it",
  ],
  unexpected_body: ["RFC 9110 §9.3.1", "A GET or HEAD request has a body"],
} as const;

export type WarningCode = keyof typeof WARNINGS;

export interface WireWarning {
  readonly code: WarningCode;
  readonly message: string;
  readonly offset: number;
  readonly rfc: string;
}

const MAX_PER_CODE = 10;

/** Adds a warning, unless the list has enough of its kind. */
export function warn(warnings: WireWarning[], code: WarningCode, offset: number): void {
  const [rfc, message] = WARNINGS[code];
  if (warnings.filter((each) => each.code === code).length < MAX_PER_CODE)
    warnings.push({ code, message, offset, rfc });
}
