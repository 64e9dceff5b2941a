import { Type } from "@sinclair/typebox";
import {
  HttpError,
  invalid,
  json,
  latin1Bytes,
  publicPath,
  type Reply,
  reply,
  sandboxed,
} from "@wirebin/core";
import { catalog, type Endpoint, endpoint } from "@wirebin/kit";
import { redirect } from "../redirects.ts";
import { HTML_TYPE, html } from "../replies.ts";
import { JPEG_BASE64, PNG_BASE64, SVG, WEBP_BASE64 } from "./pictures.ts";
import { DENIED, formPage, HTML, ROBOTS, SLIDESHOW, UTF8, XML } from "./texts.ts";

const MAX_LINKS = 200;

const typed = (body: string | Uint8Array, type: string): Reply =>
  reply(body, { headers: { "content-type": type } });
const fromBase64 = (text: string): Uint8Array => latin1Bytes(atob(text));

function fixed(path: string, summary: string, type: string, body: () => string | Uint8Array): Endpoint {
  return endpoint({ path, summary, produces: type, handle: () => typed(body(), type) });
}

/** In the order in which /image prefers them. */
const PICTURES: readonly [name: string, type: string, body: () => string | Uint8Array][] = [
  ["webp", "image/webp", () => fromBase64(WEBP_BASE64)],
  ["svg", "image/svg+xml", () => SVG],
  ["jpeg", "image/jpeg", () => fromBase64(JPEG_BASE64)],
  ["png", "image/png", () => fromBase64(PNG_BASE64)],
];

const image = endpoint({
  path: "/image",
  summary: "A picture in a format that Accept names",
  parameterDocs: { header: { Accept: "image/webp, image/svg+xml, image/jpeg, image/png or image/*" } },
  produces: "image/*",
  handle({ request }) {
    const accept = (request.headers.accept ?? "image/*").toLowerCase().replace("image/*", "image/png");
    const [, type, body] = PICTURES.find(([, type]) => accept.includes(type)) ?? [];
    if (!type || !body)
      throw new HttpError(406, `Accept names none of ${PICTURES.map(([, each]) => each).join(", ")}`);
    return typed(body(), type);
  },
});

const base64 = endpoint({
  path: "/base64/:value",
  summary: "That value, decoded",
  parameterDocs: { path: { value: "Text in URL-safe Base64" }, examples: { value: "aGVsbG8=" } },
  input: { params: Type.Object({ value: Type.String() }) },
  produces: HTML_TYPE,
  handle({ params }) {
    try {
      return sandboxed(typed(fromBase64(params.value.replaceAll("-", "+").replaceAll("_", "/")), HTML_TYPE));
    } catch {
      throw invalid("path", "value", "expected Base64", "format");
    }
  },
});

const links = endpoint({
  path: ["/links/:n", "/links/:n/:offset"],
  summary: "A page of links to pages like it",
  parameterDocs: {
    path: { n: "How many links", offset: "Which of the pages this is, from 0" },
    examples: { n: 5, offset: 0 },
  },
  input: {
    params: Type.Object({
      n: Type.Integer({ minimum: 0 }),
      offset: Type.Optional(Type.Integer({ minimum: 0 })),
    }),
  },
  produces: HTML_TYPE,
  needs: { catalog },
  handle({ request, params: { n, offset } }, { catalog }) {
    const prefix = publicPath(request, catalog.prefix);
    if (offset === undefined) return redirect(`${prefix}/links/${n}/0`);
    const count = Math.min(Math.max(n, 1), MAX_LINKS);
    const items = Array.from({ length: count }, (_item, at) =>
      at === offset ? `${at} ` : `<a href='${prefix}/links/${count}/${at}'>${at}</a> `,
    );
    return html(`<html><head><title>Links</title></head><body>${items.join("")}</body></html>`);
  },
});

export const sampleEndpoints: readonly Endpoint[] = [
  fixed("/html", "A sample page", HTML_TYPE, () => HTML),
  endpoint({ path: "/json", summary: "Sample JSON", handle: () => json(SLIDESHOW) }),
  fixed("/xml", "Sample XML", "application/xml", () => XML),
  fixed("/encoding/utf8", "Sample UTF-8", HTML_TYPE, () => UTF8),
  fixed("/robots.txt", "Rules for crawlers", "text/plain", () => ROBOTS),
  fixed("/deny", "The page that those rules exclude", "text/plain", () => DENIED),
  endpoint({
    path: "/forms/post",
    summary: "A form that posts to /post",
    produces: HTML_TYPE,
    needs: { catalog },
    handle: ({ request }, { catalog }) => html(formPage(publicPath(request, `${catalog.prefix}/post`))),
  }),
  image,
  ...PICTURES.map(([name, type, body]) => fixed(`/image/${name}`, `A picture, as ${type}`, type, body)),
  base64,
  links,
];
