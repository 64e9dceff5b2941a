/** Before this version of Deno, `node:http2` takes only a socket of its own, and throws on a stream that stands in for one. */
export const HTTP2_SINCE = "2.9.6";
export const hasHttp2: boolean = Deno.version.deno.localeCompare(HTTP2_SINCE, "en", { numeric: true }) >= 0;
