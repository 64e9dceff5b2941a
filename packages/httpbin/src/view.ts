import {
  append,
  base64,
  DecodeError,
  type Dict,
  describeHeaders,
  dict,
  type HttpRequest,
  hiddenBodyMessage,
  isFormType,
  jsonView,
  type MultiDict,
  type RawJson,
  requestOrigin,
  salvageForm,
  utf8Text,
} from "@wirebin/core";

/** The headers with Title-Case names. */
export function titledHeaders(request: HttpRequest): Dict<string> {
  const titled = dict<string>();
  for (const [name, value] of Object.entries(describeHeaders(request.headers))) {
    titled[name.replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase())] = value;
  }
  return titled;
}

/** httpbin's `origin`: all of `X-Forwarded-For`, or else the peer. */
export function originOf(request: HttpRequest): string {
  return request.header("x-forwarded-for") ?? request.peerIp ?? "unknown";
}

/** A request as httpbin's /get shows it. */
export function headView(request: HttpRequest): object {
  const { path, queryString } = request;
  const url = requestOrigin(request) + path + (queryString && `?${queryString}`);
  return { args: request.query, headers: titledHeaders(request), origin: originOf(request), url };
}

/** A body as httpbin's /post shows it, and a warning where that would misreport it. */
export async function bodyView(request: HttpRequest): Promise<object> {
  const empty = { data: "", files: {}, form: {}, json: null };
  if (request.bodyHidden)
    return { ...empty, warnings: [{ code: "body_hidden", message: hiddenBodyMessage(request.method) }] };
  const bytes = await request.body();
  const { mediaType } = request;
  if (bytes.length === 0) return empty;
  try {
    if (!isFormType(mediaType.type)) return { ...empty, data: textOrDataUrl(bytes), json: jsonOrNull(bytes) };
    const { fields, files: uploads = [], warnings } = salvageForm(bytes, mediaType);
    const files: MultiDict = dict();
    for (const file of uploads) append(files, file.field, textOrDataUrl(file.bytes, file.contentType));
    const view = { ...empty, files, form: fields };
    return warnings.length === 0 ? view : { ...view, data: textOrDataUrl(bytes), warnings };
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return { ...empty, data: textOrDataUrl(bytes), warnings: [{ code: error.code, message: error.message }] };
  }
}

function textOrDataUrl(bytes: Uint8Array, type?: string | null): string {
  return utf8Text(bytes) ?? `data:${type ?? "application/octet-stream"};base64,${base64(bytes)}`;
}

/** Null for what is not JSON. Throws a `DecodeError` for JSON that a reply cannot hold. */
function jsonOrNull(bytes: Uint8Array): RawJson | null {
  try {
    return jsonView(utf8Text(bytes) ?? "");
  } catch (error) {
    if (error instanceof DecodeError && error.code === "invalid_json") return null;
    throw error;
  }
}
