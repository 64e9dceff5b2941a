// `valid` agrees with each vendor's own package, on requests that are signed rightly and then roughed up.
import { createHmac } from "node:crypto";
import { createRequire } from "node:module";
import * as octokit from "@octokit/webhooks-methods";
import * as fc from "fast-check";
import { Webhook } from "standardwebhooks";
import Stripe from "stripe";
import twilio from "twilio";
import { expect, test, vi } from "vitest";
import { Bin } from "../support/bin.ts";
import { targetsNamed } from "../support/expected.ts";
import { eachServer } from "../support/suite.ts";
import { ROOT } from "../targets.ts";

const peer = createRequire(`${ROOT}tests/peers/`);
// Twilio's package warns of each odd header.
vi.spyOn(console, "warn").mockImplementation(() => {});
const SECRET = "whsec_c2l4dGVlbiBieXRlcyBvciBtb3JlLi4u";
const CASES = 300;
const mac = (text, encoding, key = SECRET) => createHmac("sha256", key).update(text).digest(encoding);
const passes = (verify) =>
  Promise.try(verify).then(
    (result) => result !== false,
    () => false,
  );

peer("@shopify/shopify-api/adapters/node");
const shopify = peer("@shopify/shopify-api").shopifyApi({
  apiKey: "k",
  apiSecretKey: SECRET,
  apiVersion: "2026-01",
  hostName: "127.0.0.1",
  isEmbeddedApp: false,
  logger: { level: 0 },
});

/** Most leave a header as it is. */
const roughing = fc.oneof(
  { weight: 3, arbitrary: fc.constant((text) => text) },
  {
    weight: 4,
    arbitrary: fc.constantFrom(
      ...[",", ", ", " "].flatMap((gap) => [
        (text) => text + gap + text,
        (text) => `${text}${gap}v0=00`,
        (text) => `v1,AAAA${gap}${text}`,
        (text) => text.split(",").reverse().join(gap),
      ]),
      (text) => text.toUpperCase(),
      (text) => text.replace("=", " ="),
      (text) => text.replace(/=$/, ""),
      (text) => text.replace(/^\w+[=,]/, ""),
      (text) => text.replace(/\d{10}/, "0$&"),
      (text) => text.replace(/\d{10}/, "$&.0"),
      (text) => text.replace(/\d{10}/, "$&s"),
      (text) => `${text}=x`,
      (text) => text.slice(0, -2),
    ),
  },
);
const sending = fc.record({
  body: fc.json({ maxDepth: 1 }).map((json) => `{"object":"event","a":${json}}`),
  tail: fc.constantFrom("", "", "", "", "\n"),
  // Well clear of the 300 s that are allowed, since the two clocks are read at different times.
  age: fc.constantFrom(0, 0, 0, 200, 400, -200, -400),
  rough: fc.tuple(roughing, roughing),
  query: fc.array(fc.constantFrom("a=1", "n=O'Hara", "n=O%27Hara", "b=x+y", "b=x%20y", "2=c", "e", "u=%2f"), {
    maxLength: 3,
  }),
  respell: fc.constantFrom(
    (url) => url,
    (url) => url,
    (url) => url.replaceAll("%27", "'"),
    (url) => url.replaceAll("'", "%27"),
    (url) => url.replaceAll("+", "%20"),
    (url) => url.replace(/:\d+/, ""),
  ),
  algorithm: fc.constantFrom("HMAC_SHA1", "HMAC_SHA256"),
});

/** For each scheme: the headers that sign a request, and the package's verdict on them. */
const VENDORS = {
  github: {
    sign: ({ body }) => ({ "x-hub-signature-256": `sha256=${mac(body, "hex")}` }),
    verify: ({ body, headers }) => octokit.verify(SECRET, body, headers["x-hub-signature-256"]),
  },
  stripe: {
    sign: ({ body, time }) => ({ "stripe-signature": `t=${time},v1=${mac(`${time}.${body}`, "hex")}` }),
    verify: ({ body, headers }) => Stripe.webhooks.constructEvent(body, headers["stripe-signature"], SECRET),
  },
  slack: {
    sign: ({ body, time }) => ({
      "x-slack-signature": `v0=${mac(`v0:${time}:${body}`, "hex")}`,
      "x-slack-request-timestamp": `${time}`,
    }),
    // As Bolt's receivers hand the timestamp over.
    verify: ({ body, headers }) =>
      peer("@slack/bolt").isValidSlackRequest({
        signingSecret: SECRET,
        body,
        headers: { ...headers, "x-slack-request-timestamp": Number(headers["x-slack-request-timestamp"]) },
      }),
  },
  shopify: {
    sign: ({ body }) => ({ "x-shopify-hmac-sha256": mac(body, "base64") }),
    verify: async ({ body, headers }) =>
      (
        await shopify.flow.validate({
          rawBody: body,
          rawRequest: { method: "POST", url: "/", headers: { host: "127.0.0.1", ...headers } },
        })
      ).valid,
  },
  standard: {
    sign: ({ body, time }) => ({
      "webhook-signature": new Webhook(SECRET).sign("m1", new Date(time * 1000), body),
      "webhook-timestamp": `${time}`,
      "webhook-id": "m1",
    }),
    verify: ({ body, headers }) => new Webhook(SECRET).verify(body, headers),
  },
  twilio: {
    type: "application/x-www-form-urlencoded",
    sign: ({ body, url, respell, algorithm }) => ({
      "x-twilio-signature": twilio.getExpectedTwilioSignature(
        SECRET,
        respell(url),
        fieldsOf(body),
        algorithm,
      ),
      "x-twilio-webhooks-signature-settings": `key=k,algorithm=${algorithm}`,
    }),
    verify: ({ body, url, headers }) =>
      twilio.validateRequest(
        SECRET,
        headers["x-twilio-signature"],
        url,
        fieldsOf(body),
        peer(`${ROOT}node_modules/twilio/lib/webhooks/webhooks`).getSignatureAlgorithm(
          headers["x-twilio-webhooks-signature-settings"],
        ),
      ),
  },
};

function fieldsOf(body) {
  return peer("node:querystring").parse(body);
}

eachServer(
  "the vendors' packages",
  ["--log", "off"],
  (server) => {
    test.each(Object.entries(VENDORS))(
      "%s gives the same verdicts, on arrival and when the secret comes later",
      async (scheme, { sign, verify, type }) => {
        const setting = { verify: { scheme, secret: SECRET } };
        const [early, late] = [await Bin.create(server, setting), await Bin.create(server)];
        for (const bin of [early, late]) {
          const expected = [];
          for (const sample of await fc.sample(sending, { seed: 1, numRuns: CASES })) {
            const target = `/b/${bin.id}${sample.query.length > 0 ? `?${sample.query.join("&")}` : ""}`;
            const url = server.url + target;
            const signed = sign({ ...sample, url, time: Math.floor(Date.now() / 1000) - sample.age });
            const headers = Object.fromEntries(
              Object.entries(signed).map(([name, value], at) => [
                name,
                (sample.rough[at] ?? String)(value).trim(),
              ]),
            );
            const body = sample.body + sample.tail;
            await server.send(target, { headers, body, type });
            expected.push({ target, headers, valid: await passes(() => verify({ body, url, headers })) });
          }
          await bin.set(setting);
          const captures = await bin.requests();
          expect(captures.map(({ signature }, at) => ({ ...expected[at], valid: signature.valid }))).toEqual(
            expected,
          );
          const valid = expected.filter((each) => each.valid).length;
          expect(Math.min(valid, CASES - valid)).toBeGreaterThan(CASES / 20);
        }
      },
    );
  },
  targetsNamed("node-wire"),
);
