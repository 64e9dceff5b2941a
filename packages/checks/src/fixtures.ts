import { type Issue, utf8Bytes } from "@wirebin/core";
import { type App, limits, provide } from "@wirebin/kit";
import { testApp } from "@wirebin/kit/fixtures";
import { type Checks, checksModule } from "./index.ts";

export interface Loaded {
  readonly app: App;
  readonly mock: Checks["mock"];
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
  const { module, notices, mock } = await checksModule({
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
    mock,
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

export interface Mocked {
  readonly app: App;
  readonly control: App;
  readonly notices: readonly string[];
  /** Asks the mock port for `/a`. */
  get(headers?: Record<string, string>): ReturnType<App["request"]>;
}

/** For unit tests: serves a contract as the mock port does, with replies of up to 2 MB. */
export async function serveMock(contract: unknown): Promise<Mocked> {
  const notices: string[] = [];
  const { operations, control } = await (await serveContract(contract)).mock((message) =>
    notices.push(message),
  );
  const roomy = {
    maxBodyBytes: 1e6,
    maxBufferedBytes: 1e6,
    readTimeoutMs: 1000,
    maxDelayMs: 100,
    maxReplyBytes: 2e6,
  };
  const app = testApp([operations], { overrides: [provide(limits, { create: () => roomy })] });
  return { app, control: testApp([control]), notices, get: (headers) => app.request("/a", { headers }) };
}

/** An OpenAPI document whose one operation, `GET /a`, has these responses. */
export function giving(responses: object, schemas: object = {}): object {
  return { openapi: "3.1.0", paths: { "/a": { get: { responses } } }, components: { schemas } };
}

export function ref(name: string): { $ref: string } {
  return { $ref: `#/components/schemas/${name}` };
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}
