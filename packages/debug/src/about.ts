import {
  type About,
  ENCODINGS,
  HealthSchema,
  type HttpRequest,
  IndexSchema,
  isBrowser,
  json,
  publicUrl,
  type Reply,
} from "@wirebin/core";
import {
  about,
  catalog,
  compression,
  defineModule,
  endpoint,
  type Listing,
  type Module,
  provide,
  token,
} from "@wirebin/kit";
import { openApiDocument } from "./openapi.ts";

/** Makes the page that a browser gets at the root. */
type IndexPage = (
  request: HttpRequest,
  about: About,
  catalog: { prefix: string; listings: readonly Listing[] },
) => Promise<Reply>;

const indexPage = token<IndexPage>("index page");

const index = endpoint({
  path: "/",
  summary: "The endpoints, and what this runtime cannot see",
  parameterDocs: { header: { Accept: "With text/html, a page in place of JSON" } },
  output: IndexSchema,
  needs: { about, catalog, compression, indexPage },
  async handle({ request }, { about, catalog, compression, indexPage }) {
    const endpoints = catalog.listings.map(({ methods, path, endpoint }) => ({
      methods,
      path,
      summary: endpoint.summary ?? "",
    }));
    const { version, runtime, engine, blindSpots } = about;
    const reply = isBrowser(request)
      ? await indexPage(request, about, catalog)
      : json({
          name: "wirebin",
          version,
          runtime,
          engine,
          endpoints,
          content_encodings: ENCODINGS.filter(compression.supports),
          blind_spots: blindSpots,
        });
    reply.headers.vary = "Accept";
    return reply;
  },
});

const health = endpoint({
  path: "/health",
  summary: "Says that the server is up",
  output: HealthSchema,
  // Probes have no token, and must not be limited.
  policy: { isOpen: true },
  needs: { about },
  handle: (_context, { about: { version, runtime } }) => json({ status: "ok", version, runtime }),
});

const openApi = endpoint({
  path: "/openapi.json",
  summary: "These endpoints as OpenAPI 3.1",
  needs: { about, catalog },
  handle: ({ request }, { about, catalog }) =>
    json({
      ...openApiDocument(catalog.listings, about.version),
      servers: request.publicBase && [{ url: publicUrl(request, "") }],
    }),
});

/** What the server says about itself. */
export function aboutModule(page: IndexPage): Module {
  const providers = [provide(indexPage, { create: () => page })];
  return defineModule({ name: "about", providers, endpoints: [index, health, openApi] });
}
