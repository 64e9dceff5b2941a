import type { Runtime } from "@wirebin/server";
import { listen } from "./listen.ts";
import { write } from "./streams.ts";
import { listenTcp } from "./tcp.ts";

export const runtime: Runtime = {
  name: "bun",
  listen,
  write,
  listenTcp,
  clientCertificateEngines: ["wire"],
  mayDifferNotice:
    "Bun may rewrite a path or query without a trace (see may_differ); --engine wire shows them as sent",
  wireBlindSpots: {
    http2_dropped_field:
      "Over HTTP/2, a field with a control character in its value, or an invalid Host, is dropped; may_differ says so.",
    http2_huge_head:
      "Over HTTP/2, a single field over 64 KiB, or a head over 256 KiB, ends the whole connection.",
    http2_shrunk_table:
      "Over HTTP/2, a client that shrinks its header table after a reply cannot decode the later ones.",
  },
  blindSpots: {
    get_body: "The body of a GET or HEAD is hidden; the echo warns of it.",
    trace_body: "The body of a TRACE is hidden; the echo warns of it.",
    normalized_target:
      "Dot segments and backslashes in the path are resolved, and unsafe characters encoded.",
    quoted_query: "A raw quote or angle bracket in the query is percent-encoded.",
    non_ascii_target: "Raw non-ASCII bytes in the target are percent-encoded.",
    cleartext_http2: "HTTP/2 without TLS gets an HTTP/1.1 400.",
    unknown_method: "A method that the runtime does not know, such as BAN, closes the connection.",
    many_headers: "A request with 300 headers gets a 431.",
    large_head: "A head over 16 KiB gets a 431.",
    closes_after_trailers:
      "A request with trailers is answered, but a 400 follows and the connection closes.",
    slow_small_body:
      "A body of up to 64 KiB with a Content-Length has to arrive whole within --read-timeout.",
    streamed_length: "A streamed reply, such as /drip, is chunked and has no Content-Length.",
    joined_reply_headers: "Repeated reply headers are joined into one line, except Set-Cookie.",
  },
};
