import { type Endpoint, endpoint, reply } from "@wirebin/core";

export const page: Endpoint = endpoint({
  path: "/ui",
  summary: "Watch a bin in a browser",
  produces: "text/html",
  meta: { banner: "Open the bins page to watch requests arrive" },
  async handle() {
    const { HTML, POLICY } = await import("../../dist/page.ts");
    const headers = {
      "content-type": "text/html; charset=utf-8",
      "content-security-policy": POLICY,
      "referrer-policy": "no-referrer",
    };
    return reply(HTML, { headers });
  },
});
