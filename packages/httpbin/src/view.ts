import {
  append,
  base64,
  compactJson,
  DecodeError,
  type Dict,
  describeHeaders,
  dict,
  type HttpRequest,
  hiddenBodyMessage,
  isFormType,
  type MultiDict,
  parseForm,
  RawJson,
  requestOrigin,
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
  if (!isFormType(mediaType.type)) return { ...empty, data: textOrDataUrl(bytes), json: jsonOrNull(bytes) };
  try {
    const form = parseForm(bytes, mediaType);
    const files: MultiDict = dict();
    for (const file of form.files ?? [])
      append(files, file.field, textOrDataUrl(file.bytes, file.contentType));
    return { ...empty, files, form: form.fields };
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return { ...empty, data: textOrDataUrl(bytes), warnings: [{ code: error.code, message: error.message }] };
  }
}

function textOrDataUrl(bytes: Uint8Array, type?: string | null): string {
  return utf8Text(bytes) ?? `data:${type ?? "application/octet-stream"};base64,${base64(bytes)}`;
}

function jsonOrNull(bytes: Uint8Array): RawJson | null {
  try {
    return new RawJson(compactJson(utf8Text(bytes) ?? ""));
  } catch {
    return null;
  }
}
