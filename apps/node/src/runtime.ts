import { NGHTTP2_BLIND_SPOTS, type Runtime } from "@wirebin/server";
import { listen } from "./listen.ts";

export const runtime: Runtime = {
  name: "node",
  listen,
  clientCertificateEngines: ["native", "wire"],
  wireBlindSpots: NGHTTP2_BLIND_SPOTS,
  blindSpots: {
    non_ascii_target: "Raw non-ASCII bytes in the target get a 400.",
    cleartext_http2: "HTTP/2 without TLS gets an HTTP/1.1 400.",
    unknown_method: "A method that the runtime does not know, such as BAN, gets a 400.",
  },
};
