import { Type } from "@sinclair/typebox";
import {
  authorization,
  type Dict,
  dict,
  type Hash,
  type HttpRequest,
  json,
  type Reply,
  safeEqual,
  utf8Bytes,
} from "@wirebin/core";
import { type Endpoint, endpoint, hash, random } from "@wirebin/kit";
import { cookieLine, unquotedCookies } from "./cookies.ts";
import { html } from "./replies.ts";

type Algorithm = Parameters<Hash>[0];

const REALM = "wirebin";
const BASE = "/digest-auth/:qop/:user/:passwd";
const FAKE = { fake: "fake_value" };

/** Keeps no state: as in httpbin, cookies count down `stale_after` and remember a spent nonce. */
export const digestAuth: Endpoint = endpoint({
  method: ["GET", "POST", "PUT"],
  path: [BASE, `${BASE}/:algorithm`, `${BASE}/:algorithm/:stale_after`],
  summary: "Asks for those credentials, by Digest",
  parameterDocs: {
    path: {
      qop: "auth or auth-int; anything else offers both",
      user: "The user name to expect",
      passwd: "The password to expect",
      algorithm: "MD5, SHA-256 or SHA-512",
      stale_after: "How many requests a nonce lasts, or never",
    },
    query: { "require-cookie": "true demands the cookie that the challenge sets" },
    header: { Authorization: "The Digest answer to the challenge" },
    cookie: {
      fake: "Set by the challenge, for require-cookie",
      stale_after: "Set by the challenge: the requests that the nonce has left",
      last_nonce: "Set by the challenge: the nonce that is spent",
    },
    examples: { qop: "auth", user: "ada", passwd: "secret" },
  },
  input: {
    params: Type.Object({
      qop: Type.String(),
      user: Type.String(),
      passwd: Type.String(),
      algorithm: Type.String({ default: "MD5" }),
      stale_after: Type.String({ default: "never" }),
    }),
  },
  policy: { secretPath: true },
  needs: { hash, random },
  async handle({ request, params }, { hash, random }) {
    const algorithm = (["SHA-256", "SHA-512"] as const).find((name) => name === params.algorithm) ?? "MD5";
    const qop = params.qop === "auth" || params.qop === "auth-int" ? params.qop : "auth, auth-int";
    const challenge = (isStale: boolean, spent?: string): Reply => {
      const [nonce, opaque] = [0, 1].map(() => hash(algorithm, random.bytes(16)));
      const header = `Digest realm="${REALM}", nonce="${nonce}", qop="${qop}", opaque="${opaque}", algorithm=${algorithm}, stale=${isStale ? "TRUE" : "FALSE"}`;
      return withCookies(html("", 401, { "www-authenticate": header }), {
        stale_after: params.stale_after,
        last_nonce: spent,
        ...FAKE,
      });
    };

    const sent = digestFields(request);
    const cookies = unquotedCookies(request);
    const needsCookie = /^(1|t|true)$/i.test(String(request.query["require-cookie"]));
    if (!sent?.nonce || (needsCookie && request.headers.cookie === undefined)) return challenge(false);
    if (needsCookie && cookies.fake !== FAKE.fake) {
      return withCookies(json({ errors: ["missing cookie set on challenge"] }, { status: 403 }), FAKE);
    }
    const { last_nonce, stale_after } = cookies;
    if (sent.nonce === last_nonce || stale_after === "0") return challenge(true, sent.nonce);
    const expected = await expectedResponse(
      request,
      sent,
      `${params.user}:${REALM}:${params.passwd}`,
      algorithm,
      hash,
    );
    const isOffered = sent.qop === undefined || qop.split(", ").includes(sent.qop);
    if (!isOffered || sent.username !== params.user || !safeEqual(sent.response ?? "", expected))
      return challenge(false, sent.nonce);
    const left = stale_after && (/^-?\d+$/.test(stale_after) ? String(Number(stale_after) - 1) : "never");
    return withCookies(json({ authenticated: true, user: params.user }), {
      ...FAKE,
      stale_after: left || undefined,
    });
  },
});

function withCookies(reply: Reply, cookies: Record<string, string | undefined>): Reply {
  reply.headers["set-cookie"] = Object.entries(cookies).flatMap(([name, value]) =>
    value === undefined ? [] : cookieLine(name, value),
  );
  return reply;
}

function digestFields(request: HttpRequest): Dict<string> | undefined {
  const header = authorization(request, "digest");
  if (header === undefined) return undefined;
  const fields = dict<string>();
  for (const [, name = "", quoted, bare = ""] of header.matchAll(
    /(?<![\w-])([\w-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^,\s]*))/g,
  )) {
    fields[name.toLowerCase()] = quoted?.replace(/\\(.)/g, "$1") ?? bare;
  }
  return fields;
}

/** The computation of RFC 7616, section 3.4. */
async function expectedResponse(
  request: HttpRequest,
  sent: Dict<string>,
  secret: string,
  algorithm: Algorithm,
  hash: Hash,
): Promise<string> {
  const digest = (...parts: (string | undefined)[]): string => hash(algorithm, utf8Bytes(parts.join(":")));
  const target = request.path + (request.queryString && `?${request.queryString}`);
  const body = sent.qop === "auth-int" ? [hash(algorithm, await request.body())] : [];
  const counted = sent.qop === undefined ? [] : [sent.nc, sent.cnonce, sent.qop];
  return digest(digest(secret), sent.nonce, ...counted, digest(request.method, target, ...body));
}
