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
  /** The reply may ask for a password. */
  mayChallenge?: boolean;
}

export const keyOf = (parameter: Parameter): string => `${parameter.in} ${parameter.name}`;
export const takesBody = (method: string): boolean => !["GET", "HEAD", "TRACE"].includes(method);
/** In OpenAPI, an object in the query stands for parameters of any name. */
export const isFreeForm = (parameter: Parameter): boolean =>
  parameter.is_query ?? (parameter.in === "query" && parameter.schema?.type === "object");

const encode = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replace(/%3A|%2C/g, unescaped);
/** In a path, the matrix style needs these as they are. */
const encodeSegment = (text: string): string => encode(text).replace(/%3B|%3D/g, unescaped);
const unescaped = (sequence: string): string => decodeURIComponent(sequence);

/** The URL of one of this server's paths, with the token that opened the page. */
export function urlOf(path: string, query: readonly string[] = [], root = ROOT): string {
  const pairs = TOKEN ? [...query, `wirebin_token=${encode(TOKEN)}`] : query;
  return new URL(root + path + (pairs.length > 0 ? `?${pairs.join("&")}` : "")).href;
}

export function outgoing(route: Route, { method, values, type, body }: Form, mockRoot?: string): Outgoing {
  const { path, operation, isOperation } = route;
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
  const filled = path.replace(/\{([^{}]*)\}/g, (_, name: string) => {
    const value = values[`path ${name}`] ?? "";
    if (name === "rest" && !isOperation) return value.split("/").map(encode).join("/");
    return value ? encodeSegment(value) : encode(name.toUpperCase());
  });
  const url = urlOf(filled, query, mockRoot ?? (isOperation ? `${ROOT}/check` : ROOT));
  const mayChallenge = isOperation
    ? operation.parameters?.some(({ scheme }) => scheme === "basic")
    : /^\/(basic-auth|digest-auth|status)\//.test(path);
  // A text box turns each CRLF into a line feed.
  const sent = /^multipart\//i.test(type) ? body.replace(/\r?\n/g, "\r\n") : body;
  return { method, url, headers, mayChallenge, ...(hasBody && { body: sent }) };
}

export function curlLine({ method, url, headers, body }: Outgoing): string {
  const words = ["curl", method === "HEAD" ? "-I" : "-i"];
  // Without this, curl reads brackets as a range of URLs.
  if (/[[\]{}]/.test(url)) words.push("-g");
  if (method !== "HEAD" && method !== (body === undefined ? "GET" : "POST")) words.push("-X", method);
  words.push(url, ...headers.flatMap(([name, value]) => ["-H", `${name}: ${value}`]));
  const line = words.map(shellQuote).join(" ");
  if (body === undefined) return line;
  if (!/[\r\t]/.test(body)) return `${line} --data-raw ${shellQuote(body)}`;
  // A terminal would change a pasted CR or tab.
  const escaped = body.replaceAll("\\", "\\\\").replaceAll("\r", "\\r").replaceAll("\t", "\\t");
  return `printf %b ${shellQuote(escaped)} | ${line} --data-binary @-`;
}
