import { type Issue, utf8Bytes } from "@wirebin/core";
import type { App } from "@wirebin/kit";
import { testApp } from "@wirebin/kit/fixtures";
import { checksModule } from "./index.ts";

export interface Loaded {
  readonly app: App;
  readonly notices: string[];
  /** Changing one reloads the contract. */
  readonly files: Record<string, unknown>;
  /** Sends a JSON body to `/check/a`. Gives each issue as `path code`, joined by commas, or nothing if it passes. */
  codes(body: unknown): Promise<string>;
}

/** For unit tests: serves the contract `api/c.yaml`. A file is given as its value, its text or its bytes. */
export async function serveContract(
  contract: unknown,
  others: Record<string, unknown> = {},
  secrets: Record<string, string> = {},
): Promise<Loaded> {
  const files: Record<string, unknown> = { "api/c.yaml": contract, ...others };
  const { module, notices } = await checksModule({
    file: "api/c.yaml",
    read(path) {
      if (!(path in files)) throw new Error("no such file");
      const content = files[path];
      return content instanceof Uint8Array ? content : utf8Bytes(textOf(content));
    },
    stamp: (path) => textOf(files[path]),
    secrets: new Map(Object.entries(secrets)),
    rejectStatus: 422,
    errors: "flat",
  });
  const app = testApp([module]);
  return {
    app,
    files,
    notices: notices.map(({ kind, text }) => `${kind}: ${text}`),
    async codes(body) {
      const headers = { "content-type": "application/json" };
      const { status, json } = await app.request("/check/a", { method: "POST", headers, body: textOf(body) });
      const { issues = [] } = json as { issues?: Issue[] };
      if (status !== 200 && status !== 422) return `status ${status}`;
      return issues.map(({ path, code }) => `${path} ${code}`.trim()).join();
    },
  };
}

/** An OpenAPI document whose one operation, `POST /a`, takes JSON by a schema. */
export function taking(schema: unknown, schemas: object = {}, openapi = "3.1.0"): object {
  const requestBody = { content: { "application/json": { schema } } };
  return { openapi, paths: { "/a": { post: { requestBody } } }, components: { schemas } };
}

export function ref(name: string): { $ref: string } {
  return { $ref: `#/components/schemas/${name}` };
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}
