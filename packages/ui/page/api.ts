import type { BinReply, CheckReport, Echo, Outcome, Refusals, Verify } from "@wirebin/core";
import { type EventBlock, eventStreamReader } from "@wirebin/core/text/event-stream";
import { load, save } from "./storage.ts";

export interface Access {
  readonly id: string;
  readonly key: string;
}

export interface BinInfo {
  readonly reply: BinReply;
  readonly replies?: readonly BinReply[];
  readonly verify?: Omit<Verify, "secret">;
  readonly check?: string;
  readonly answer_challenges?: true;
  readonly sender_url?: string;
  readonly expires_at: string;
  readonly refused?: Refusals;
}

export interface Captured extends Echo, Outcome {
  readonly id: number;
  /** As the server sent it, with every digit. */
  readonly source: string;
}

/** Where wirebin is served, whatever prefix a setting or a proxy has added. */
export const BASE: string = location.origin + location.pathname.replace(/\/ui\/?$/, "");
/** The server's own token, if the page was opened with one or this tab was given one. */
export let TOKEN: string | null =
  load("sessionStorage", "token") ??
  // A token has no spaces, so a space was a + that was not encoded.
  new URLSearchParams(location.search).get("wirebin_token")?.replaceAll(" ", "+") ??
  null;

export function setToken(token: string): void {
  TOKEN = token;
  save("sessionStorage", "token", token);
}

/** Whether the server lets in a caller who has this token, or none. */
export async function isAdmitted(token: string | null): Promise<boolean> {
  const headers: Record<string, string> = token ? { "x-wirebin-token": token } : {};
  return (await fetch(`${BASE}/openapi.json`, { method: "HEAD", headers, cache: "no-store" })).status !== 401;
}

/** The fragment of a bin's page. */
export function fragmentOf({ id, key }: Access): string {
  return `#${id}:${encodeURIComponent(key)}`;
}

export class ApiError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** Calls the API for a bin, or for none. Throws the server's own words for a refusal. */
export async function call(
  access: Access | undefined,
  path: string,
  init: { method?: string; json?: unknown; signal?: AbortSignal } = {},
): Promise<Response> {
  const headers = new Headers({ "content-type": "application/json" });
  if (access) headers.set("x-wirebin-key", access.key);
  if (TOKEN) headers.set("x-wirebin-token", TOKEN);
  const url = `${BASE}/bins${access ? `/${encodeURIComponent(access.id)}` : ""}${path}`;
  const response = await fetch(url, { ...init, headers, body: JSON.stringify(init.json) });
  if (response.ok) return response;
  const { error = response.statusText, issues = [] } = await response.json().catch(() => ({}));
  const details = issues.map(({ path, message }: Record<string, string>) => `${path} ${message}`);
  throw new ApiError(response.status, [error, ...details].join(": "));
}

/** A bin's stored requests after a cursor, a page at a time, each with the cursor that follows it. */
export async function* readPages(
  access: Access,
  after: string,
  signal?: AbortSignal,
): AsyncGenerator<{ requests: Omit<Captured, "source">[]; cursor: string }> {
  for (let page = { requests: [], cursor: after, more: true }; page.more; ) {
    const path = `/requests?after=${encodeURIComponent(page.cursor)}`;
    page = await (await call(access, path, signal && { signal })).json();
    yield page;
  }
}

/** The names of the operations and webhooks of `--contract`. None if the server has no contract. */
export async function contractOperations(): Promise<string[]> {
  const headers: Record<string, string> = TOKEN ? { "x-wirebin-token": TOKEN } : {};
  // The report names them all, and is far smaller than the rules.
  const response = await fetch(`${BASE}/constraints/report`, { headers });
  if (response.status === 404) return [];
  if (!response.ok) throw new ApiError(response.status, `status ${response.status}`);
  // Under --catch-all, a server without a contract answers with an echo, which has neither list.
  const { operations = [], never_called = [] }: Partial<CheckReport> = await response.json();
  return [...new Set([...operations.map(({ operation }) => operation), ...never_called])].sort();
}

/** The blocks of an event stream, as they come. Not `EventSource`, which cannot send the key. */
export async function* streamEvents(response: Response): AsyncGenerator<EventBlock[]> {
  const reader = response.body?.getReader();
  const blocksOf = eventStreamReader();
  for (let read = await reader?.read(); read?.value !== undefined; read = await reader?.read())
    yield blocksOf(read.value);
}
