import { type Endpoint, endpoint } from "@wirebin/kit";
import { pageReply } from "./page-reply.ts";

export const binsPage: Endpoint = endpoint({
  path: "/ui",
  summary: "Watch a bin in a browser",
  produces: "text/html",
  // The page holds no data, and asks for the token that its calls need.
  policy: { cors: false, hasOwnCredential: true },
  async handle() {
    const { HTML, POLICY } = await import("../dist/page.ts");
    return pageReply(HTML, POLICY);
  },
});
