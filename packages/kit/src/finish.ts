import { isStream, type Reply, SegmentedText, utf8Bytes } from "@wirebin/core";
import { discard } from "./streams.ts";

/**
 * States the length of a segmented text, and drops a body where HTTP forbids one, so that no app depends on
 * its runtime to do so.
 */
export function finishReply(method: string, reply: Reply): Reply {
  const { status, body, headers } = reply;
  if (body instanceof SegmentedText) headers["content-length"] = String(body.size);
  const isBodiless = status === 204 || status === 205 || status === 304;
  if (method !== "HEAD" && !isBodiless) return reply;
  if (isStream(body)) discard(body);
  else headers["content-length"] = String((typeof body === "string" ? utf8Bytes(body) : body)?.length ?? 0);
  // Unlike the other two, a 205 has to say that it is empty.
  if (status === 205) headers["content-length"] = "0";
  else if (isBodiless) delete headers["content-length"];
  reply.body = null;
  return reply;
}
