import { type Encoding, HttpError, json, reply, utf8Bytes } from "@wirebin/core";
import { compression, type Endpoint, endpoint } from "@wirebin/kit";
import { bodyView, headView, originOf, titledHeaders } from "./view.ts";

const get = endpoint({
  path: "/get",
  summary: "The request, in httpbin's shape",
  parameterDocs: { query: { "*": "Any parameters, shown under args" } },
  handle: ({ request }) => json(headView(request)),
});

const withBody = (method: string): Endpoint =>
  endpoint({
    method,
    path: `/${method.toLowerCase()}`,
    summary: "The request and its body, in httpbin's shape",
    parameterDocs: { query: { "*": "Any parameters, shown under args" } },
    handle: async ({ request }) => json({ ...headView(request), ...(await bodyView(request)) }),
  });

const anything = endpoint({
  method: "ANY",
  path: ["/anything", "/anything/*"],
  summary: "Any request, in httpbin's shape",
  parameterDocs: { query: { "*": "Any parameters, shown under args" } },
  handle: async ({ request }) =>
    json({ ...headView(request), ...(await bodyView(request)), method: request.method }),
});

const userAgent = endpoint({
  path: "/user-agent",
  summary: "The User-Agent header",
  parameterDocs: { header: { "User-Agent": "The value to show" } },
  handle: ({ request }) => json({ "user-agent": request.header("user-agent") ?? null }),
});

const compressed = (path: string, encoding: Encoding, flag: string): Endpoint =>
  endpoint({
    path,
    summary: `The request's headers, encoded with ${encoding}`,
    policy: { yieldsToUser: encoding === "zstd" },
    needs: { compression },
    handle({ request }, { compression }) {
      if (!compression.supports(encoding))
        throw new HttpError(501, `This version of the runtime has no ${encoding}`);
      const view = {
        [flag]: true,
        headers: titledHeaders(request),
        method: request.method,
        origin: originOf(request),
      };
      const body = compression.deflate(encoding, utf8Bytes(`${JSON.stringify(view)}\n`));
      return reply(body, { headers: { "content-type": "application/json", "content-encoding": encoding } });
    },
  });

const upload = endpoint({
  method: ["POST", "PUT", "PATCH"],
  path: "/upload",
  summary: "Counts and discards a body of any size",
  parameterDocs: { query: { "*": "Any parameters, shown under args" } },
  async handle({ request }) {
    const view = headView(request);
    let size = 0;
    for await (const chunk of request.stream()) size += chunk.length;
    return json({ ...view, method: request.method, bytes_received: size });
  },
});

/** Says which replica answered. */
export function hostname(name: () => string): Endpoint {
  return endpoint({
    path: "/hostname",
    summary: "Which replica answered",
    handle: () => json({ hostname: name() }),
  });
}

export const inspectEndpoints: readonly Endpoint[] = [
  get,
  ...["POST", "PUT", "PATCH", "DELETE"].map(withBody),
  anything,
  userAgent,
  compressed("/gzip", "gzip", "gzipped"),
  compressed("/deflate", "deflate", "deflated"),
  compressed("/brotli", "br", "brotli"),
  compressed("/zstd", "zstd", "zstd"),
  upload,
];
