import { Type } from "@sinclair/typebox";
import { addCallerHeaders, json, reply, utf8Bytes, valuesOf } from "@wirebin/core";
import { clock, type Endpoint, endpoint, limits, random } from "@wirebin/kit";
import { html } from "./replies.ts";
import { headView } from "./view.ts";

const responseHeaders = endpoint({
  method: ["GET", "POST"],
  path: "/response-headers",
  summary: "Sets a header for each query parameter, and lists them",
  parameterDocs: { query: { "*": "Each name=value becomes a header of the reply" } },
  needs: { limits },
  handle({ request: { query } }, { limits }) {
    const lines = Object.entries(query).flatMap(([name, all]) =>
      valuesOf(all).map((value): [string, string] => [name, value]),
    );
    const type = lines.some(([name]) => /^content-type$/i.test(name))
      ? {}
      : { "Content-Type": "application/json" };
    // The body states its own length, and stating it may lengthen it.
    let text = "";
    for (let length = -1; length !== utf8Bytes(text).length; ) {
      length = utf8Bytes(text).length;
      text = `${JSON.stringify({ "Content-Length": String(length), ...type, ...query })}\n`;
    }
    return addCallerHeaders(reply(text, { headers: { "content-type": "application/json" } }), lines, limits);
  },
});

const cache = endpoint({
  path: "/cache",
  summary: "A 304 for any conditional request",
  parameterDocs: {
    header: { "If-Modified-Since": "Any value gives a 304", "If-None-Match": "Any value gives a 304" },
  },
  needs: { clock, random },
  handle({ request }, { clock, random }) {
    if (request.headers["if-modified-since"] || request.headers["if-none-match"])
      return reply(null, { status: 304 });
    const headers = {
      "last-modified": new Date(clock.now()).toUTCString(),
      etag: random.uuid().replaceAll("-", ""),
    };
    return json(headView(request), { headers });
  },
});

const cacheFor = endpoint({
  path: "/cache/:n",
  summary: "May be cached for n seconds",
  parameterDocs: { path: { n: "Seconds, for Cache-Control's max-age" }, examples: { n: 60 } },
  input: { params: Type.Object({ n: Type.Integer({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER }) }) },
  handle: ({ request, params }) =>
    json(headView(request), { headers: { "cache-control": `public, max-age=${params.n}` } }),
});

const etag = endpoint({
  path: "/etag/:etag",
  summary: "Has that ETag, and honours If-None-Match and If-Match",
  parameterDocs: {
    path: { etag: "The reply's ETag" },
    header: {
      "If-None-Match": "A 304 if it lists the ETag, or is *",
      "If-Match": "A 412 unless it lists the ETag, or is *",
    },
    examples: { etag: "v1" },
  },
  input: { params: Type.Object({ etag: Type.String() }) },
  needs: { limits },
  handle({ request, params }, { limits }) {
    const matches = (name: string): boolean | undefined =>
      (request.header(name) || undefined)
        ?.split(",")
        .some((tag) => ["*", params.etag].includes(tag.trim().replace(/^(W\/)?"|"$/g, "")));
    const isCached = matches("if-none-match");
    if (isCached === undefined && matches("if-match") === false) return html("", 412);
    return addCallerHeaders(
      isCached ? reply(null, { status: 304 }) : json(headView(request)),
      [["etag", params.etag]],
      limits,
    );
  },
});

export const headerEndpoints: readonly Endpoint[] = [responseHeaders, cache, cacheFor, etag];
