import { Type } from "@sinclair/typebox";
import { authorization, BASIC_CHALLENGE, basicCredentials, json, type Reply, safeEqual } from "@wirebin/core";
import { type Endpoint, endpoint } from "@wirebin/kit";
import { html } from "./replies.ts";

const basic = (path: string, summary: string, refuse: () => Reply): Endpoint =>
  endpoint({
    path: `${path}/:user/:passwd`,
    summary,
    input: { params: Type.Object({ user: Type.String(), passwd: Type.String() }) },
    parameterDocs: {
      path: { user: "The user name to expect", passwd: "The password to expect" },
      header: { Authorization: "Basic, then user:passwd in Base64" },
      examples: { user: "ada", passwd: "secret" },
    },
    policy: { secretPath: true },
    handle: ({ request, params: { user, passwd } }) =>
      safeEqual(basicCredentials(request) ?? "", `${user}:${passwd}`)
        ? json({ authenticated: true, user })
        : refuse(),
  });

export const authEndpoints: readonly Endpoint[] = [
  basic("/basic-auth", "Asks for those credentials", () =>
    html("", 401, { "www-authenticate": BASIC_CHALLENGE }),
  ),
  basic("/hidden-basic-auth", "A 404 without those credentials", () => html("", 404)),
  endpoint({
    path: "/bearer",
    summary: "Asks for any bearer token",
    parameterDocs: { header: { Authorization: "Bearer, then any token" } },
    handle({ request }) {
      const token = authorization(request, "bearer");
      return token ? json({ authenticated: true, token }) : html("", 401, { "www-authenticate": "Bearer" });
    },
  }),
];
