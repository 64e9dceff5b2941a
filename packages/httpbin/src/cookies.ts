import { Type } from "@sinclair/typebox";
import {
  type Dict,
  dict,
  type HttpRequest,
  invalid,
  isToken,
  json,
  publicPath,
  publicUrl,
  type Reply,
  readByteString,
  toByteString,
  valuesOf,
} from "@wirebin/core";
import { catalog, type Endpoint, endpoint } from "@wirebin/kit";
import { redirect } from "./redirects.ts";

/** A `Set-Cookie` value. An awkward value is quoted as Python does it, with octal escapes. */
export function cookieLine(name: string, value: string, attributes = ""): string {
  if (!isToken(name)) throw invalid("cookie", name, "is not a valid cookie name");
  const escaped = toByteString(value).replace(/["\\]|[,;]|[^ -~]/g, (character) =>
    /["\\]/.test(character) ? `\\${character}` : `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  return `${name}=${/^[\w!#$%&'*+./:=^`|~-]*$/.test(value) ? value : `"${escaped}"`}${attributes}; Path=/`;
}

/** The cookies, unquoted; of a repeated name, the first. */
export function unquotedCookies(request: HttpRequest): Dict<string> {
  const cookies = dict<string>();
  for (const [name, all] of Object.entries(request.cookies)) {
    const [value = ""] = valuesOf(all);
    const unescapeOne = (_all: string, code: string): string =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : code;
    cookies[name] = /^".*"$/.test(value)
      ? readByteString(toByteString(value.slice(1, -1)).replace(/\\([0-3][0-7]{2}|.)/g, unescapeOne))
      : value;
  }
  return cookies;
}

function setting(
  request: HttpRequest,
  prefix: string,
  values: Dict<string | string[]>,
  attributes?: string,
): Reply {
  const secure = publicUrl(request, "").startsWith("https:") ? "; Secure" : "";
  const reply = redirect(publicPath(request, `${prefix}/cookies`));
  reply.headers["set-cookie"] = Object.entries(values).map(([name, all]) =>
    attributes ? cookieLine(name, "", attributes) : cookieLine(name, valuesOf(all)[0] ?? "", secure),
  );
  return reply;
}

export const cookieEndpoints: readonly Endpoint[] = [
  endpoint({
    path: "/cookies",
    summary: "The cookies",
    parameterDocs: { header: { Cookie: "The cookies to list" } },
    handle: ({ request }) => json({ cookies: unquotedCookies(request) }),
  }),
  endpoint({
    path: "/cookies/set",
    summary: "Sets a cookie for each query parameter",
    parameterDocs: { query: { "*": "Each name=value becomes a cookie" } },
    needs: { catalog },
    handle: ({ request }, { catalog }) => setting(request, catalog.prefix, request.query),
  }),
  endpoint({
    path: "/cookies/set/:name/:value",
    summary: "Sets that cookie",
    parameterDocs: {
      path: { name: "The cookie's name", value: "The cookie's value" },
      examples: { name: "theme", value: "dark" },
    },
    input: { params: Type.Object({ name: Type.String(), value: Type.String() }) },
    policy: { secretPath: true },
    needs: { catalog },
    handle: ({ request, params }, { catalog }) =>
      setting(request, catalog.prefix, { [params.name]: params.value }),
  }),
  endpoint({
    path: "/cookies/delete",
    summary: "Deletes the cookie for each query parameter",
    parameterDocs: { query: { "*": "Each name is a cookie to delete" } },
    needs: { catalog },
    handle: ({ request }, { catalog }) =>
      setting(request, catalog.prefix, request.query, "; Expires=Thu, 01 Jan 1970 00:00:00 GMT; Max-Age=0"),
  }),
];
