import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import * as octokit from "@octokit/webhooks-methods";
import { SignatureSchema } from "@wirebin/core/schemas";
import { Webhook } from "standardwebhooks";
import Stripe from "stripe";
import twilio from "twilio";
import { expect, test } from "vitest";
import { Bin } from "./support/bin.ts";
import { expectedOf } from "./support/expected.ts";
import { eachServer, fitting, sampled } from "./support/suite.ts";

const SECRET = "whsec_c2l4dGVlbiBieXRlcyBvciBtb3JlLi4u";
const BODY = '{"name":"Zoë"}';
const token = { "X-Wirebin-Token": "the-servers-token" };

const SIGNERS = {
  github: async () => ({ "X-Hub-Signature-256": await octokit.sign(SECRET, BODY) }),
  stripe: async () => ({
    "Stripe-Signature": Stripe.webhooks.generateTestHeaderString({ payload: BODY, secret: SECRET }),
  }),
  standard: async (now = new Date()) => ({
    "Svix-Id": "msg_1",
    "Svix-Timestamp": String(Math.floor(now.getTime() / 1000)),
    "Svix-Signature": new Webhook(SECRET).sign("msg_1", now, BODY),
  }),
};

sampled.eachServer("signatures", ["--token=the-servers-token"], (server) => {
  async function create(scheme?: string) {
    const body = JSON.stringify(scheme ? { verify: { scheme, secret: SECRET } } : {});
    const { json } = await server.send("/bins", { headers: token, type: "application/json", body });
    const url: string = json.sender_url;
    async function signatures() {
      const list = await new Bin(server, json).call("/requests", { headers: token });
      expect(list.text).not.toContain(SECRET.slice(6));
      expect(list.text).not.toContain(url.split("/").at(-1));
      return list.json.requests.map(({ signature }: { signature: object }) =>
        fitting(SignatureSchema, signature),
      );
    }
    return { url, path: new URL(url).pathname, signatures };
  }

  test.each(Object.entries(SIGNERS))(
    "%s: the reader learns the cause, and the sender nothing",
    async (scheme, sign) => {
      const { path, signatures } = await create(scheme);
      const headers = await sign();
      const sendings = [
        { headers, body: BODY },
        { headers, body: `${BODY}\n` },
        { headers: { ...headers, "Content-Encoding": "gzip" }, body: gzipSync(BODY) },
        { headers, body: "{}" },
        { body: BODY },
      ];
      for (const [at, sent] of sendings.entries())
        expect(await server.send(path, sent)).toMatchObject({ status: 200, text: `{"id":${at + 1}}\n` });
      expect(await signatures()).toMatchObject([
        { scheme, valid: true },
        { valid: false, cause: "body_newline" },
        { valid: false, cause: "body_compressed" },
        { valid: false, cause: "secret_or_body_differs", signed: expect.stringContaining("<body, 2 bytes>") },
        { valid: false, cause: "missing_header" },
      ]);
    },
  );

  test("twilio signs the sender URL, whose secret stays hidden", async () => {
    const { url, path, signatures } = await create("twilio");
    const sign = (signed: string, fields = {}) => ({
      "X-Twilio-Signature": twilio.getExpectedTwilioSignature(SECRET, signed, fields),
    });
    const form = { type: "application/x-www-form-urlencoded", body: "To=%2B1&Body=Zo%C3%AB" };
    for (const signed of [url, url.replace("http:", "https:")])
      await server.send(`${path}/sms`, {
        ...form,
        headers: sign(`${signed}/sms`, { To: "+1", Body: "Zoë" }),
      });
    const query = `?bodySHA256=${createHash("sha256").update(BODY).digest("hex")}`;
    for (const body of [BODY, "{}"])
      await server.send(path + query, { type: "application/json", body, headers: sign(url + query) });
    expect(await signatures()).toMatchObject([
      { valid: true },
      { valid: false, cause: "url_differs" },
      { valid: true },
      { valid: false, cause: "body_differs" },
    ]);
  });

  test("without verify, a scheme is only named", async () => {
    const { path, signatures } = await create();
    await server.send(path, { headers: await SIGNERS.stripe(), body: BODY });
    expect(await signatures()).toEqual([{ scheme: "stripe", valid: null }]);
  });
});

const PUBLIC_URL = "https://hooks.example/debug";

eachServer(
  "signatures behind a proxy",
  ["--token=the-servers-token", "--public-url", PUBLIC_URL],
  (server, target) => {
    const json = (value) => ({ headers: token, type: "application/json", body: JSON.stringify(value) });

    test("the secret comes after the captures, and Twilio has signed the URL that was handed out", async () => {
      const created = (await server.send("/bins", json({}))).json;
      const bin = new Bin(server, created);
      const send = (signed, sent = signed) =>
        server.send(created.sender_url.replace(PUBLIC_URL, "") + sent, {
          headers: {
            "X-Twilio-Signature": twilio.getExpectedTwilioSignature(SECRET, created.sender_url + signed, {}),
          },
        });
      const verdictsAfter = async (verify) => {
        expect((await bin.call("", { ...json({ verify }), method: "PATCH" })).status).toBe(200);
        return (await bin.call("/requests", { headers: token })).json.requests.map(
          ({ signature }) => signature.cause ?? signature.valid,
        );
      };
      await send("/sms?a=1");
      await send("?n=O'Hara", "?n=O%27Hara");
      // Bun's own server turns the quote into %27, and then nobody can tell that it was not sent so.
      await send("?n=O'Hara&m=a+b");
      expect(await server.program.logLine("twilio signature")).toContain("(twilio signature: not checked)");
      expect(await verdictsAfter({ scheme: "github", secret: SECRET })).toEqual(
        Array(3).fill("missing_header"),
      );
      expect(await verdictsAfter({ scheme: "twilio" })).toEqual([
        true,
        true,
        expectedOf(target).pair === "bun" ? "url_unknown" : true,
      ]);
      await send("/late");
      expect(await server.program.logLine("/late")).toContain("(twilio signature: valid)");
    });
  },
);
