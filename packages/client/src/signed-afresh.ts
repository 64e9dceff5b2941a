import type { Capture } from "./bin-client.ts";
import type { Signer } from "./host.ts";
import type { Outgoing } from "./outgoing.ts";

/** The request with a signature as of now, in the capture's scheme. Throws if it cannot be signed. */
export function signedAfresh(
  request: Outgoing,
  capture: Capture,
  to: URL,
  secret: string,
  signer: Signer,
): Outgoing {
  const scheme = capture.signature?.scheme ?? signer.recognize(capture.headers);
  if (!scheme) throw new Error("--resign found no signature of a known scheme on it");
  if (scheme === "hmac")
    throw new Error("--resign does not know a bin's own hmac scheme, so send it without");
  const fresh = signer.sign(
    { scheme, secret },
    { url: to.origin + request.target, headers: Object.fromEntries(request.headers), body: request.body },
  );
  const kept = request.headers.filter(([name]) => !Object.hasOwn(fresh, name.toLowerCase()));
  return { ...request, headers: [...kept, ...Object.entries(fresh)] };
}
