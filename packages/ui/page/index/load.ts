import { urlOf } from "./request.ts";

/** The JSON at one of this server's paths. Throws with the server's own words if it refuses. */
export async function loadJson<T>(path: string, query: Record<string, string> = {}): Promise<T> {
  const pairs = [String(new URLSearchParams(query))].filter(Boolean);
  const response = await fetch(urlOf(path, pairs), { cache: "no-store" });
  if (response.ok) return response.json();
  const { error } = await response.json().catch(() => ({}));
  throw new Error(typeof error === "string" ? error : `status ${response.status}`);
}
