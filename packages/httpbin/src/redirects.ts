import { Type } from "@sinclair/typebox";
import {
  addCallerHeaders,
  invalid,
  isAllowedRedirect,
  isFormType,
  publicPath,
  publicUrl,
  type Reply,
  valuesOf,
} from "@wirebin/core";
import { catalog, type Endpoint, endpoint, limits, type Pipe } from "@wirebin/kit";
import { html } from "./replies.ts";
import { bodyView } from "./view.ts";

const MAX_HOPS = 1000;

/** A 302 to a place that we chose. */
export function redirect(location: string): Reply {
  return html("", 302, { location });
}

/** httpbin reads its options in any letter case, and takes the first of several. */
export const firstOfEach: Pipe = (value, part) =>
  part === "query"
    ? Object.fromEntries(
        Object.entries(value as object).map(([name, all]) => [name.toLowerCase(), valuesOf(all)[0]]),
      )
    : value;

const chain = (path: string, summary: string, kind?: "absolute" | "relative"): Endpoint =>
  endpoint({
    path: `${path}/:n`,
    summary,
    input: { params: Type.Object({ n: Type.Integer({ minimum: 1, maximum: MAX_HOPS }) }) },
    parameterDocs: {
      path: { n: "How many redirects come before /get" },
      query: kind ? {} : { absolute: "true redirects by full URL" },
      examples: { n: 2 },
    },
    needs: { catalog, limits },
    handle({ params: { n }, request }, { catalog, limits }) {
      const way = kind ?? (/^true$/i.test(String(request.query.absolute)) ? "absolute" : "relative");
      const next = catalog.prefix + (n === 1 ? "/get" : `/${way}-redirect/${n - 1}`);
      // Host is the caller's text, so the list of allowed hosts applies to it as well.
      const absolute = publicUrl(request, next);
      return redirect(
        way === "absolute" && isAllowedRedirect(absolute, limits.redirectHosts)
          ? absolute
          : publicPath(request, next),
      );
    },
  });

const redirectTo = endpoint({
  method: "ANY",
  path: "/redirect-to",
  summary: "Redirects to ?url=, with ?status_code=",
  parameterDocs: {
    query: {
      url: "Where to; needed here or as a form field",
      status_code: "300 to 399; otherwise it is 302",
    },
  },
  input: {
    query: Type.Object({ url: Type.Optional(Type.String()), status_code: Type.Optional(Type.Integer()) }),
  },
  pipes: [firstOfEach],
  needs: { limits },
  async handle({ query, request }, { limits }) {
    const { form = {} }: { form?: Record<string, unknown> } = isFormType(request.mediaType.type)
      ? await bodyView(request)
      : {};
    const url = query.url ?? form.url;
    const status = Number(query.status_code ?? form.status_code);
    if (typeof url !== "string") throw invalid("query", "url", "is required", "required");
    const location = url.toWellFormed().replace(/[ \u0080-\u{10ffff}]/gu, encodeURIComponent);
    const reply = html("", Number.isInteger(status) && status >= 300 && status < 400 ? status : 302);
    return addCallerHeaders(reply, [["location", location]], limits);
  },
});

export const redirectEndpoints: readonly Endpoint[] = [
  chain("/redirect", "Redirects n times"),
  chain("/relative-redirect", "Redirects n times, by path", "relative"),
  chain("/absolute-redirect", "Redirects n times, by full URL", "absolute"),
  redirectTo,
];
