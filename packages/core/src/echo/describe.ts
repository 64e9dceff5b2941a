import { clientIp } from "../http/client-ip.ts";
import { HttpError } from "../http/errors.ts";
import { type FormFile, parseForm } from "../http/form.ts";
import { isFormType, isJsonType } from "../http/media-type.ts";
import { type HttpRequest, hiddenBodyMessage } from "../http/request.ts";
import { unescapeBytes } from "../http/url-encoded.ts";
import { base64, latin1Bytes, printableText, readByteString, toByteString, utf8Text } from "../text/bytes.ts";
import { decodeText } from "../text/charset.ts";
import { DecodeError } from "../text/decode-error.ts";
import { type Dict, dict } from "../text/dict.ts";
import { compactJson } from "../text/json-scan.ts";
import { RawJson } from "../text/json-text.ts";
import type { Echo, EchoFile } from "./schema.ts";

/** The echo is one string, and with its views a larger body might not fit in the longest that V8 allows. */
const MAX_ECHO_BYTES = 160 * 1024 * 1024;

/** The headers as the echo shows them: sorted, and read as text. */
export function describeHeaders(headers: Dict<string>): Dict<string> {
  const shown = dict<string>();
  for (const name of Object.keys(headers).sort()) shown[name] = readByteString(headers[name] as string);
  return shown;
}

/** Everything that can be said about a request. Rejects only if its body cannot be had whole. */
export async function describeRequest(request: HttpRequest, now: number): Promise<Echo> {
  const { headers, peerIp, queryString } = request;
  const echo: Echo = {
    method: request.method,
    path: request.path,
    query_string: queryString,
    query: request.query,
    headers: describeHeaders(headers),
    cookies: request.cookies,
    client_ip: clientIp(headers, peerIp).ip,
    peer_ip: peerIp,
    timestamp: new Date(now).toISOString(),
    body_bytes: null,
  };
  if (request.bodyHidden) warn(echo, "body_hidden", hiddenBodyMessage(request.method));
  else await addBody(echo, request);
  if (
    queryString.includes("%") &&
    utf8Text(latin1Bytes(unescapeBytes(toByteString(queryString)))) === undefined
  ) {
    warn(echo, "query_not_utf8", "Part of the query is not valid UTF-8, and is shown as Latin-1");
  }
  if (headers.trailer !== undefined) {
    warn(
      echo,
      "trailers_hidden",
      "The request announces trailers, which only the wire port (--wire-port) shows",
    );
  }
  return echo;
}

async function addBody(echo: Echo, request: HttpRequest): Promise<void> {
  const bytes = await request.body();
  echo.body_bytes = bytes.length;
  if (bytes.length === 0) return;
  checkSize(bytes);
  const text = printableText(bytes);
  if (text === undefined) echo.body_base64 = base64(bytes);
  else echo.body_text = text;

  const { mediaType } = request;
  try {
    if (isJsonType(mediaType.type)) {
      const content = checkSize(await request.content());
      echo.body_json = new RawJson(compactJson(decodeText(content, mediaType.parameters.charset)));
    } else if (isFormType(mediaType.type)) {
      const { fields, files } = parseForm(checkSize(await request.content()), mediaType);
      echo.form = fields;
      if (files) echo.files = files.map(describeFile);
    }
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    warn(echo, error.code, error.message);
  }
}

function checkSize(bytes: Uint8Array): Uint8Array {
  if (bytes.length <= MAX_ECHO_BYTES) return bytes;
  throw new HttpError(413, `The body is larger than the ${MAX_ECHO_BYTES} bytes that an echo can hold`);
}

/** An uploaded file as the echo shows it. */
export function describeFile({ field, filename, contentType, bytes }: FormFile): EchoFile {
  const text = printableText(bytes);
  const content = text === undefined ? { content_base64: base64(bytes) } : { content_text: text };
  return { field, filename, content_type: contentType, size: bytes.length, ...content };
}

function warn(echo: Echo, code: string, message: string): void {
  echo.warnings = [...(echo.warnings ?? []), { code, message }];
}
