import { Type } from "@sinclair/typebox";
import { json } from "../http/reply.ts";
import { catalog } from "../kit/app.ts";
import { endpoint } from "../kit/endpoint.ts";
import { defineModule, type Module } from "../kit/module.ts";
import { isBrowser } from "../middleware/pretty.ts";
import { about, compression, ENCODINGS } from "../providers.ts";
import { indexPage } from "./index-page.ts";
import { openApiDocument } from "./openapi.ts";

const Text = Type.String();

export const HealthSchema = Type.Object({ status: Type.Literal("ok"), version: Text, runtime: Text });

export const IndexSchema = Type.Object({
  name: Type.Literal("wirebin"),
  version: Text,
  runtime: Text,
  endpoints: Type.Array(Type.Object({ methods: Type.Array(Text), path: Text, summary: Text })),
  content_encodings: Type.Array(Text),
  blind_spots: Type.Object({}, { additionalProperties: Text }),
});

const index = endpoint({
  path: "/",
  summary: "The endpoints, and what this runtime cannot see",
  output: IndexSchema,
  needs: { about, catalog, compression },
  handle({ request }, { about, catalog, compression }) {
    const endpoints = catalog.listings.map(({ methods, path, endpoint }) => ({
      methods,
      path,
      summary: endpoint.summary ?? "",
    }));
    const { version, runtime, blindSpots } = about;
    const made = isBrowser(request)
      ? indexPage(request, about, catalog.prefix, catalog.listings)
      : json({
          name: "wirebin",
          version,
          runtime,
          endpoints,
          content_encodings: ENCODINGS.filter(compression.supports),
          blind_spots: blindSpots,
        });
    made.headers.vary = "Accept";
    return made;
  },
});

const health = endpoint({
  path: "/health",
  summary: "Says that the server is up",
  output: HealthSchema,
  // Probes have no token, and must not be limited.
  meta: { isOpen: true },
  needs: { about },
  handle: (_context, { about: { version, runtime } }) => json({ status: "ok", version, runtime }),
});

const openApi = endpoint({
  path: "/openapi.json",
  summary: "These endpoints as OpenAPI 3.1",
  needs: { about, catalog },
  handle: (_context, { about, catalog }) => json(openApiDocument(catalog.listings, about.version)),
});

export const aboutModule: Module = defineModule({ name: "about", endpoints: [index, health, openApi] });
