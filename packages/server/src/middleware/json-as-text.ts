import { andThen, type Reply, SegmentedText } from "@wirebin/core";
import { type DirectMiddleware, direct } from "@wirebin/kit";

/**
 * Goes below a program's own middleware, which may take a JSON reply's body for a string. A large echo is
 * otherwise kept in segments, and would slip past code that edits or signs strings.
 */
export const jsonAsText: DirectMiddleware = direct((next) => (request) => andThen(next(request), joined));

function joined(reply: Reply): Reply {
  if (reply.body instanceof SegmentedText) reply.body = String(reply.body);
  return reply;
}
