// The checks, in the order of a report. To add one, write it in the file for its area and list it here.
import type { Check } from "../check.ts";
import { postRetry, truncatedReply } from "./failures.ts";
import {
  clientIp,
  credentials,
  headerCase,
  headerRepeats,
  headersAdded,
  headerUnderscore,
  host,
  scheme,
} from "./headers.ts";
import { maxBody, maxHeader, maxReplyHeader, maxTarget } from "./limits.ts";
import { clientProtocols, upstreamProtocol, upstreamReuse, websocket } from "./protocols.ts";
import {
  caching,
  compression,
  errorBody,
  redirectLocation,
  replyHeaders,
  replyStreaming,
} from "./replies.ts";
import { chunkedBody, getBody, methods, trailers, uploadStreaming } from "./requests.ts";
import { ownPath, pathDotSegments, pathDoubleSlash, pathEncodedSlash, query } from "./target.ts";
import { idleTimeout, replyTimeout, totalTimeout, uploadTimeout } from "./timeouts.ts";

export const SLOW_CHECKS: readonly Check[] = [replyTimeout, idleTimeout, totalTimeout, uploadTimeout];

/** These make the app fail, after which a proxy may shun a replica for a while. So they run after the rest. */
export const DISRUPTIVE_CHECKS: readonly Check[] = [truncatedReply, postRetry, errorBody];

/** A proxy may shun a replica for this one too, and the slow ones need them all. So it runs even after those. */
export const LAST_CHECK: Check = maxReplyHeader;

/** All checks, with one for each `--path`. */
export function allChecks(paths: readonly string[] = []): Check[] {
  return [
    ...[host, headerUnderscore, headerCase, headerRepeats, headersAdded, credentials, clientIp, scheme],
    ...[pathEncodedSlash, pathDoubleSlash, pathDotSegments, query, ...paths.map(ownPath)],
    ...[methods, getBody, chunkedBody, trailers, uploadStreaming],
    ...[maxBody, maxHeader, maxTarget, maxReplyHeader],
    ...[replyStreaming, replyHeaders, redirectLocation, errorBody, compression, caching],
    ...[websocket, clientProtocols, upstreamProtocol, upstreamReuse],
    ...[truncatedReply, postRetry],
    ...SLOW_CHECKS,
  ];
}
