import { type Issue, utf8Bytes } from "@wirebin/core";
import type { App } from "@wirebin/kit";
import { testApp } from "@wirebin/kit/fixtures";
import { checksModule } from "./index.ts";

export interface Loaded {
  readonly app: App;
  readonly notices: string[];
  /** Sends a JSON body to `/check/a`. Gives each issue as `path code`, joined by commas, or nothing if it passes. */
  codes(body: unknown): Promise<string>;
}

/** For unit tests: serves a contract, given as a value, as text or as bytes. `files` lie beside it. */
export async function serveContract(contract: unknown, files: Record<string, unknown> = {}): Promise<Loaded> {
  const all: Record<string, unknown> = { "c.json": contract, ...files };
  const read = (path: string): Uint8Array => {
    if (!(path in all)) throw new Error("no such file");
    const content = all[path];
    return content instanceof Uint8Array ? content : utf8Bytes(textOf(content));
  };
  const { module, notices } = await checksModule({
    file: "c.json",
    read,
    secrets: new Map(),
    rejectStatus: 422,
    errors: "flat",
  });
  const app = testApp([module]);
  return {
    app,
    notices: notices.map(({ text }) => text),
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
