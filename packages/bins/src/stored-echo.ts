// A capture is stored as JSON text, and most of that may be its body and the body's views. To parse those
// would hold up other requests, so a reader parses only the part that it needs.

/** Follows the query, the headers and the cookies. It can't be within them: they hold only strings and lists. */
const END_OF_HEAD = '},"client_ip":';
const JSON_VIEW = /,"body_json":(?=[[{])/g;
const [QUOTE, BACKSLASH] = [0x22, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** The JSON of a capture's request line, query, headers and cookies, at least. */
export function headOf(echo: string): string {
  const end = echo.indexOf(END_OF_HEAD);
  return end === -1 ? echo : `${echo.slice(0, end)}}}`;
}

/** The JSON of a capture without its `body_json`. A form or a JWT loses a list or an object of that name too. */
export function withoutJsonView(echo: string): string {
  let kept = "";
  let from = 0;
  JSON_VIEW.lastIndex = Math.max(0, echo.indexOf(END_OF_HEAD));
  for (let match = JSON_VIEW.exec(echo); match; match = JSON_VIEW.exec(echo)) {
    kept += echo.slice(from, match.index);
    from = endOfToken(echo, JSON_VIEW.lastIndex);
    JSON_VIEW.lastIndex = from;
  }
  return kept + echo.slice(from);
}

/** The JSON of a capture with one of its own members, whose value is an object, replaced or added. */
export function withMember(echo: string, name: string, json: string): string {
  const key = `,"${name}":`;
  for (let at = 1; at < echo.length; at = endOfToken(echo, at)) {
    if (echo.startsWith(key, at))
      return echo.slice(0, at + key.length) + json + echo.slice(endOfToken(echo, at + key.length));
  }
  return `${echo.slice(0, -1)}${key}${json}}`;
}

/** The offset after the string, array or object that opens at `start`, or else after that one character. */
function endOfToken(json: string, start: number): number {
  let depth = 0;
  let isInString = false;
  for (let at = start; at < json.length; at++) {
    const code = json.charCodeAt(at);
    if (code === BACKSLASH) at++;
    else if (code === QUOTE) isInString = !isInString;
    else if (isInString) continue;
    else if (code === OPEN_ARRAY || code === OPEN_OBJECT) depth++;
    else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) depth--;
    if (depth <= 0 && !isInString) return at + 1;
  }
  return json.length;
}
