import { NGHTTP2_BLIND_SPOTS, type Runtime } from "@wirebin/server";
import { HTTP2_SINCE, hasHttp2 } from "./http2.ts";
import { listen } from "./listen.ts";
import { write } from "./streams.ts";
import { listenTcp } from "./tcp.ts";

/** Closing a socket ends neither a handshake nor a write that is under way, and Deno holds it for them. */
const UNCLOSABLE = {
  stalled_handshake:
    "A connection that stalls before or within its TLS handshake stays open until the client closes it.",
  stalled_reader: "A client that stops reading a reply or a WebSocket may stay connected until it closes.",
};

export const runtime: Runtime = {
  name: "deno",
  listen,
  write,
  listenTcp,
  listenTls: listenTcp,
  hidesProc: true,
  mayDifferNotice:
    "Deno may drop a #fragment, a header line or a GET's body without a trace (see may_differ); --engine wire shows them",
  wireBlindSpots: {
    ...UNCLOSABLE,
    proxy_before_tls:
      "A PROXY header before TLS fails the handshake: Deno cannot start TLS on an accepted connection.",
    ...(hasHttp2
      ? NGHTTP2_BLIND_SPOTS
      : {
          cleartext_http2: `HTTP/2 gets an HTTP/1.1 400: the wire engine needs Deno ${HTTP2_SINCE} for it.`,
        }),
  },
  blindSpots: {
    get_body: "The body of a GET or HEAD is hidden; the echo warns of it.",
    quoted_query: "A raw double quote or angle bracket in the query gets a 400.",
    dropped_fragment: "A # in the target is dropped, with all that follows it.",
    empty_repeated_header: "When a repeated header starts with an empty line, that line is dropped.",
    many_headers: "A request with 300 headers gets a 431.",
    closes_after_trailers: "A request with trailers is answered, but the connection then closes.",
    stalled_head: "A connection that is idle, or stalls within a request's head, is never timed out.",
    ...UNCLOSABLE,
    added_reply_headers:
      "Replies get Vary: Accept-Encoding, or no-transform if the client sent Accept-Encoding.",
  },
};
