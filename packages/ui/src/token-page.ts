import type { Reply } from "@wirebin/core";
import { pageReply } from "./page-reply.ts";

/** The 401 that a browser gets. It asks for the server's token, and opens the same address with it. */
export async function tokenPage(headers: Record<string, string>): Promise<Reply> {
  const { HTML, POLICY } = await import("../dist/token-page.ts");
  return pageReply(HTML, POLICY, 401, headers);
}
