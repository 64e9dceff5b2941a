// Turns a filled-in form into one request, which both Send and the curl line use.
import { shellQuote } from "@wirebin/core/text/html";
import type { Parameter, Route } from "./routes.ts";

/** The page is at the server's root, wherever a proxy or `--prefix` has put that. */
export const ROOT: string = location.origin + location.pathname.replace(/\/+$/, "");
const TOKEN = new URLSearchParams(location.search).get("wirebin_token")?.replaceAll(" ", "+");

export interface Form {
  method: string;
  /** By `keyOf` the parameter. */
  values: Record<string, string>;
  type: string;
  body: string;
}

export interface Outgoing {
  method: string;
  url: string;
  headers: [name: string, value: string][];
  body?: string;
}

export const keyOf = (parameter: Parameter): string => `${parameter.in} ${parameter.name}`;
export const takesBody = (method: string): boolean => !["GET", "HEAD", "TRACE"].includes(method);
/** In OpenAPI, an object in the query stands for parameters of any name. */
export const isFreeForm = (parameter: Parameter): boolean =>
  parameter.in === "query" && parameter.schema?.type === "object";

const encode = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replace(/%3A|%2C/g, unescaped);
const unescaped = (sequence: string): string => decodeURIComponent(sequence);

/** The URL of one of this server's paths, with the token that opened the page. */
export function urlOf(path: string, query: readonly string[] = []): string {
  const pairs = TOKEN ? [...query, `wirebin_token=${encode(TOKEN)}`] : query;
  return new URL(ROOT + path + (pairs.length > 0 ? `?${pairs.join("&")}` : "")).href;
}

export function outgoing({ path, operation }: Route, { method, values, type, body }: Form): Outgoing {
  const query: string[] = [];
  const cookies: string[] = [];
  const headers: Outgoing["headers"] = [];
  for (const parameter of operation.parameters ?? []) {
    const value = values[keyOf(parameter)];
    if (!value) continue;
    if (isFreeForm(parameter)) query.push(value.replaceAll("#", "%23"));
    else if (parameter.in === "query") query.push(`${encode(parameter.name)}=${encode(value)}`);
    else if (parameter.in === "header") headers.push([parameter.name, value]);
    else if (parameter.in === "cookie") cookies.push(`${parameter.name}=${value}`);
  }
  if (cookies.length > 0) headers.push(["Cookie", cookies.join("; ")]);
  const hasBody = takesBody(method) && body !== "";
  if (hasBody && type) headers.push(["Content-Type", type]);
  const filled = path.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = values[`path ${name}`] ?? "";
    if (name === "rest") return value.split("/").map(encode).join("/");
    return value ? encode(value) : name.toUpperCase();
  });
  return { method, url: urlOf(filled, query), headers, ...(hasBody && { body }) };
}

export function curlLine({ method, url, headers, body }: Outgoing): string {
  const words = ["curl", method === "HEAD" ? "-I" : "-i"];
  // Without this, curl reads brackets as a range of URLs.
  if (/[[\]{}]/.test(url)) words.push("-g");
  if (method !== "HEAD" && method !== (body === undefined ? "GET" : "POST")) words.push("-X", method);
  words.push(url, ...headers.flatMap(([name, value]) => ["-H", `${name}: ${value}`]));
  if (body !== undefined) words.push("--data-raw", body);
  return words.map(shellQuote).join(" ");
}
