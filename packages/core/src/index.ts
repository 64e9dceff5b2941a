// What the other packages of this repository use. Nothing here is published as it is.

export { type Awaitable, andThen } from "./awaitable.ts";
export { withAsSent } from "./echo/as-sent.ts";
export { describeFile } from "./echo/body-views.ts";
export { describeHead, describeHeaders, describeRequest, echoJson } from "./echo/describe.ts";
export { echoReply } from "./echo/echo-reply.ts";
export { readableDetails, readableRequest, readableTarget, type ShownRequest } from "./echo/readable.ts";
export { Redactor } from "./echo/redact.ts";
export { type Echo, EchoSchema, HeadersSchema, WireEchoSchema } from "./echo/schema.ts";
export { fitsSearch, type Search, type Searched, SearchSchema } from "./echo/search.ts";
export type { Claim } from "./http/body-budget.ts";
export { SMALL_BODY } from "./http/body-budget.ts";
export { BodyReader, HIDDEN_PROGRESS_TIMEOUTS, wholeRequestMs } from "./http/body-reader.ts";
export { isBrowser, isPreflight } from "./http/browser.ts";
export { addCallerHeaders, isAllowedRedirect, isToken, sandboxed } from "./http/caller-reply.ts";
export { bareAddress, clientIp, forwardedFor } from "./http/client-ip.ts";
export type { ConnectionFacts, TlsFacts } from "./http/connection-facts.ts";
export { authorization, BASIC_CHALLENGE, basicCredentials, safeEqual } from "./http/credentials.ts";
export {
  bodyTooLarge,
  clientLeft,
  ErrorSchema,
  HttpError,
  type Issue,
  invalid,
  issuePath,
  issueSteps,
  MAX_ISSUES,
  preview,
  type Steps,
} from "./http/errors.ts";
export { CORRUPT_GZIP, FAULT_TEXT, FAULTS, type Fault, faultSchema } from "./http/fault.ts";
export { type FaultTiming, faultReply, requireFault } from "./http/fault-reply.ts";
export { type Form, type FormEntry, type FormFile, parseForm, salvageForm } from "./http/form.ts";
export { parseForwarded, readForwarded } from "./http/forwarded.ts";
export { type AsSent, addHeader, type Incoming, type OnProgress } from "./http/incoming.ts";
export { isFormType, isJsonType, type MediaType, parseMediaType } from "./http/media-type.ts";
export {
  claimedOrigin,
  type FindPublicBase,
  isHost,
  publicPath,
  publicUrl,
  requestOrigin,
} from "./http/origin.ts";
export {
  isStream,
  json,
  jsonText,
  noteCap,
  type Reply,
  type ReplyBody,
  type ReplyHeaders,
  type ReplyOptions,
  reply,
} from "./http/reply.ts";
export { type BodyRules, HttpRequest, hiddenBodyMessage, type PublicBase } from "./http/request.ts";
export type { Meta, Policy, RouteInfo } from "./http/route-info.ts";
export type { Closing, Message, Socket, Upgrade } from "./http/socket.ts";
export { isSteered, readSteering, STEERING_DOCS, type Steering, steer } from "./http/steering.ts";
export { Stopwatch } from "./http/stopwatch.ts";
export { parsePairs, percentDecode, unescaped } from "./http/url-encoded.ts";
export type { WorkBudget } from "./http/work-budget.ts";
export type { BinReply, BinSettingsChange, Outcome, Refusals } from "./schemas/bins.ts";
export {
  BIN_NAME,
  BinSchema,
  ChangeSchema,
  CreatedSchema,
  DEFAULT_REPLY,
  hideSenderSecrets,
  NewBinSchema,
  OutcomeSchema,
  RefusalsSchema,
  RepliesSchema,
  SENDER_SECRET,
  SENDER_SECRET_PREFIX,
} from "./schemas/bins.ts";
export { type CheckReport, CheckReportSchema } from "./schemas/check-report.ts";
export {
  type ExampleParameter,
  type ExampleRequest,
  ExampleRequestSchema,
  type OperationList,
  OperationListSchema,
} from "./schemas/contract-operations.ts";
export {
  PROBE_ACTIONS,
  PROBE_EVENTS,
  PROBE_PATH,
  PROBE_TEXT_TYPES,
  type ProbeAction,
  type ProbeReport,
  ProbeReportSchema,
  type ProbeServer,
} from "./schemas/probe.ts";
export {
  ConnectionSchema,
  DelaySchema,
  HeadersReplySchema,
  HealthSchema,
  IndexSchema,
  IpSchema,
  UuidSchema,
} from "./schemas/replies.ts";
export { type Signature, SignatureSchema, type Verify, VerifySchema } from "./schemas/signatures.ts";
export {
  type About,
  type Clock,
  type Compression,
  ENCODINGS,
  type Encoding,
  type Hash,
  type Hmac,
  type HmacAlgorithm,
  type Limits,
  type Random,
} from "./system.ts";
export {
  base64,
  concatBytes,
  latin1Bytes,
  latin1Text,
  NO_BYTES,
  readByteString,
  toByteString,
  utf8Bytes,
  utf8Text,
} from "./text/bytes.ts";
export { byteOrderMark, decodeText } from "./text/charset.ts";
export { escapeControls } from "./text/controls.ts";
export { DecodeError, type Warning } from "./text/decode-error.ts";
export { append, type Dict, dict, type MultiDict, valuesOf } from "./text/dict.ts";
export { editDistance } from "./text/edit-distance.ts";
export { escapeHtml, shellQuote } from "./text/html.ts";
export { checkJson, jsonView, MAX_DEPTH } from "./text/json-scan.ts";
export { indentJson, RawJson, stringify } from "./text/json-text.ts";
export { type ByteSource, byteSource, byteStream, fraction, Seed } from "./text/seeded.ts";
export { SegmentedText } from "./text/segmented-text.ts";
export { isoTime } from "./text/time.ts";
