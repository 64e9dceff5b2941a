import type { Awaitable } from "../awaitable.ts";
import { clientIp } from "../http/client-ip.ts";
import { HttpError } from "../http/errors.ts";
import { type HttpRequest, hiddenBodyMessage } from "../http/request.ts";
import { unescaped } from "../http/url-encoded.ts";
import { base64, printableText, readByteString, utf8Bytes, utf8Text } from "../text/bytes.ts";
import { type Dict, dict } from "../text/dict.ts";
import { stringify } from "../text/json-text.ts";
import { isoTime } from "../text/time.ts";
import { withOddities } from "./as-sent.ts";
import { addViews, warn, warnOf } from "./body-views.ts";
import { describeJwt } from "./jwt.ts";
import type { Echo } from "./schema.ts";

/** The echo is one string, and with its views a larger body might not fit in the longest that V8 allows. */
const MAX_ECHO_BYTES = 160 * 1024 * 1024;
const NOTHING = {};

/** The headers as the echo shows them: sorted, and read as text. */
export function describeHeaders(headers: Dict<string>): Dict<string> {
  // A plain object, because only those take the engines' fast way through JSON.stringify.
  const shown = Object.hasOwn(headers, "__proto__") ? dict<string>() : ({} as Dict<string>);
  for (const name of Object.keys(headers).sort()) shown[name] = readByteString(headers[name] as string);
  return shown;
}

/** Everything that can be said about a request. Fails only if its body cannot be had whole. */
export function describeRequest(request: HttpRequest, now: number): Awaitable<Echo> {
  const echo = describeHead(request, now);
  if (request.bodyHidden) return warn(echo, "body_hidden", hiddenBodyMessage(request.method));
  const whole = request.bodyIfWhole();
  return whole
    ? addBody(echo, request, whole)
    : request.body().then((bytes) => addBody(echo, request, bytes));
}

/** An echo as JSON. The same as `stringify` gives, but for the place of `body_json`, and much faster. */
export function echoJson(echo: Echo): string {
  const { body_json } = echo;
  const write = echo.jwt ? stringify : JSON.stringify;
  if (body_json === undefined) return write(echo);
  // Taken out for a moment, which costs less than a copy without it.
  echo.body_json = undefined;
  const others = write(echo);
  echo.body_json = body_json;
  return `${others.slice(0, -1)},"body_json":${body_json.text}}`;
}

/** The echo without what the body adds to it. */
export function describeHead(request: HttpRequest, now: number): Echo {
  const { headers, peerIp, queryString } = request;
  const echo: Echo = {
    method: request.method,
    path: request.path,
    query_string: queryString,
    query: queryString === "" ? NOTHING : request.query,
    headers: describeHeaders(headers),
    cookies: headers.cookie === undefined ? NOTHING : request.cookies,
    client_ip: clientIp(headers, peerIp).ip,
    peer_ip: peerIp,
    timestamp: isoTime(now),
    body_bytes: null,
  };
  if (queryString.includes("%") && utf8Text(unescaped(utf8Bytes(queryString))) === undefined) {
    warn(echo, "query_not_utf8", "Part of the query is not valid UTF-8, and is shown as Latin-1");
  }
  const jwt = headers.authorization === undefined ? undefined : describeJwt(headers.authorization, now);
  if (jwt) echo.jwt = jwt;
  const { incoming } = request;
  if (incoming.mayDiffer) echo.may_differ = [...incoming.mayDiffer];
  if (headers.trailer !== undefined && !incoming.asSent) {
    warn(
      echo,
      "trailers_hidden",
      "The request announces trailers, which only --engine wire and --wire-port show",
    );
  }
  return echo;
}

/** Adds what is known once the body has been read, but for the body itself. */
export function addBodySize(echo: Echo, request: HttpRequest, bytes: Uint8Array): void {
  const { incoming } = request;
  echo.body_bytes = checkSize(bytes).length;
  if (incoming.isUnusual && incoming.asSent) withOddities(echo, incoming.asSent());
}

/** Adds the body and its views. */
export function addBody(echo: Echo, request: HttpRequest, bytes: Uint8Array): Echo | Promise<Echo> {
  addBodySize(echo, request, bytes);
  if (bytes.length === 0) return echo;
  const text = printableText(bytes);
  if (text === undefined) echo.body_base64 = base64(bytes);
  else echo.body_text = text;
  return addContentViews(echo, request, bytes, text);
}

/** Adds the views of a body, with its encoding undone. `text` is the body's text, if it is printable. */
export function addContentViews(
  echo: Echo,
  request: HttpRequest,
  bytes: Uint8Array,
  text: string | undefined,
): Awaitable<Echo> {
  const { mediaType } = request;
  if (request.headers["content-encoding"] === undefined) return addViews(echo, mediaType, bytes, text);
  return request.contentTo("show").then(
    async ({ content }) => {
      addViews(echo, mediaType, content, content === bytes ? text : undefined);
      await request.pause();
      return echo;
    },
    (error) => warnOf(echo, error),
  );
}

/** Throws a 413 for a body that no echo can hold. */
function checkSize(bytes: Uint8Array): Uint8Array {
  if (bytes.length <= MAX_ECHO_BYTES) return bytes;
  throw new HttpError(413, `The body is larger than the ${MAX_ECHO_BYTES} bytes that an echo can hold`);
}
