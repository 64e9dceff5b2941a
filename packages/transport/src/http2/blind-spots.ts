import type { About } from "@wirebin/core";

/** What `node:http2` gets wrong where it is built on nghttp2, as in Node and Deno. */
export const NGHTTP2_BLIND_SPOTS: About["blindSpots"] = {
  http2_dropped_field:
    "Over HTTP/2, a field with a control character in its value, or with an invalid name or Host, is dropped; may_differ says so.",
  http2_huge_head:
    "Over HTTP/2, a single field over 64 KiB, or a head over 144 KiB, ends the whole connection.",
  http2_excess_body: "Over HTTP/2, a body that is longer than its Content-Length ends the whole connection.",
};
