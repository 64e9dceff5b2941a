// What happens to a request's path and query. Each is sent as the tail of the probe's own path.

import { type Check, onNativeEngine } from "../check.ts";
import type { Prober } from "../prober.ts";
import { changed, Inconclusive, ok, type Verdict } from "../verdict.ts";

/** What Bun's own server rewrites in a valid target. */
const NORMALIZED = /\/(\.|%2e){1,2}(\/|\?|$)|\?.*'/i;

function tailCheck(id: string, subject: string, sent: string): Check {
  return {
    id,
    subject,
    blindSpot: ({ replicas }) =>
      replicas.haveBlindSpot("normalized_target") && NORMALIZED.test(sent)
        ? onNativeEngine("rewrites such a target itself")
        : undefined,
    run: (prober) => sendTail(prober, subject, sent),
  };
}

async function sendTail(prober: Prober, subject: string, sent: string): Promise<Verdict> {
  const { report, nonce } = await prober.deliver({ tail: sent });
  // A proxy may put any prefix before our path, and any query of its own after every target.
  const [, tail] = report.target.split(`/${nonce}/report/0`);
  if (tail === undefined) throw new Inconclusive("The probe's own path is rewritten");
  // The proxy's own parameters may hold a secret for the app, so only their names are shown, if they have any.
  const ownParameters = prober.first.report.target.split("?")[1]?.split("&") ?? [];
  const received = tail.replace(/(?<=[?&])[^?&]+/g, (each) =>
    ownParameters.includes(each) ? each.replace(/(?<==).*|^[^=]*$/, "…") : each,
  );
  if (received === sent) return ok(`${subject} pass unchanged`, { sent, received });
  return changed(`${sent} arrives as ${received || "nothing"}`, { sent, received });
}

export const pathEncodedSlash: Check = {
  ...tailCheck("path_encoded_slash", "Paths with %2F", "/a%2Fb"),
  isSerious: true,
};
export const pathDoubleSlash: Check = tailCheck("path_double_slash", "Paths with //", "/a//b");
export const pathDotSegments: Check = tailCheck("path_dot_segments", "Paths with . and ..", "/a/./b/../c");
export const query: Check = {
  ...tailCheck("query", "Queries", "?b=2&a=1&a=%41+%2b;c&d=&e&f=/g?h"),
  isSerious: true,
};

/** For `--path`. */
export function ownPath(path: string): Check {
  return tailCheck(`path:${path}`, `Requests for ${path}`, path);
}
