import { createHash, createHmac } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import * as octokit from "@octokit/webhooks-methods";
import { BodyReader, type Hmac, HttpRequest, type Verify } from "@wirebin/core";
import { Webhook } from "standardwebhooks";
import Stripe from "stripe";
import twilio from "twilio";
import { describe, expect, test } from "vitest";
import { checkSignature } from "./check.ts";
import { MAX_HASHED_BYTES } from "./diagnose.ts";
import { resign } from "./resign.ts";
import { verifyFault } from "./setting.ts";

type Headers = Record<string, string>;

const NOW = Math.floor(Date.now() / 1000);
const SECRET = "whsec_c2l4dGVlbiBieXRlcyBvciBtb3JlLi4u";
const BODY = '{"name":"Zoë <z>","url":"a/b","list":[1,{}],"none":[]}';
const FORM = { "content-type": "application/x-www-form-urlencoded" };
const CUSTOM = {
  scheme: "hmac",
  header: "X-Mac",
  algorithm: "sha512",
  encoding: "hex",
  prefix: "mac (1) ",
} as const;

const hmac: Hmac = (algorithm, key, parts) =>
  createHmac(algorithm, key).update(Buffer.concat(parts)).digest();
const deps = { hmac, now: () => NOW * 1000 };
const mac = (key: string | Buffer, text: string, encoding: "hex" | "base64" = "hex", algorithm = "sha256") =>
  createHmac(algorithm, key).update(text).digest(encoding);

function request(headers: Headers, body: string | Buffer = BODY, target = "/b/x", hidesBody = false) {
  const bytes = Buffer.from(body);
  const limits = {
    maxBodyBytes: 1e8,
    maxBufferedBytes: 1e8,
    readTimeoutMs: 1,
    maxDelayMs: 0,
    maxReplyBytes: 0,
  };
  return new HttpRequest(
    {
      method: "POST",
      target,
      scheme: "http",
      headers: { host: "bin.test", "content-length": String(bytes.length), ...headers },
      hidesBody,
      wholeBody: bytes,
      peerAddress: () => undefined,
      signal: () => new AbortController().signal,
      bytes: async () => bytes,
      async *chunks() {
        yield bytes;
      },
    },
    {
      bodyReader: new BodyReader(limits, { now: () => 0, sleep: () => new Promise(() => {}) }),
      compression: {
        supports: () => true,
        inflate: async (_encoding, data) => gunzipSync(data),
        deflate: (_encoding, data) => gzipSync(data),
      },
    },
  );
}

const SIGNERS = {
  github: async (secret: string, body: string) => ({
    "x-hub-signature-256": await octokit.sign(secret, body),
  }),
  stripe: async (secret: string, payload: string, timestamp = NOW) => ({
    "stripe-signature": Stripe.webhooks.generateTestHeaderString({ payload, secret, timestamp }),
  }),
  slack: async (secret: string, body: string, time = NOW) => ({
    "x-slack-signature": `v0=${mac(secret, `v0:${time}:${body}`)}`,
    "x-slack-request-timestamp": String(time),
  }),
  shopify: async (secret: string, body: string) => ({ "x-shopify-hmac-sha256": mac(secret, body, "base64") }),
  standard: async (secret: string, body: string, time = NOW) => ({
    "webhook-signature": new Webhook(secret).sign("msg_1", new Date(time * 1000), body),
    "webhook-timestamp": String(time),
    "webhook-id": "msg_1",
  }),
  hmac: async (secret: string, body: string) => ({
    "x-mac": `mac (1) ${mac(secret, body, "hex", "sha512")}`,
  }),
};

const setting = (scheme: Verify["scheme"], secret = SECRET): Verify =>
  scheme === "hmac" ? { ...CUSTOM, secret } : { scheme, secret };

/** "valid", or the cause. Also holds every verdict to showing no secret and no digest. */
async function outcome(verify: Verify, ...sent: Parameters<typeof request>) {
  const verdict = await checkSignature(request(...sent), verify, deps);
  expect(JSON.stringify(verdict)).not.toMatch(/[A-Za-z\d+/]{20}/);
  return verdict?.valid ? "valid" : verdict?.cause;
}

describe.each(Object.keys(SIGNERS) as (keyof typeof SIGNERS)[])("%s", (scheme) => {
  const [sign, verify] = [SIGNERS[scheme], setting(scheme)];

  test("the right signature is valid, and another secret or body is not", async () => {
    const headers = await sign(SECRET, BODY);
    expect(await outcome(verify, headers)).toBe("valid");
    expect(await outcome(verify, headers, "{}")).toBe("secret_or_body_differs");
    expect(await outcome(verify, await sign("b3RoZXIh", BODY))).toBe("secret_or_body_differs");
    expect(await outcome(setting(scheme, ` ${SECRET}\n`), headers)).toBe(
      scheme === "standard" ? "valid" : "secret_whitespace",
    );
  });

  test("a header that is missing or malformed is named", async () => {
    const headers = await sign(SECRET, BODY);
    for (const name of Object.keys(headers)) {
      const others = Object.fromEntries(Object.entries(headers).filter(([other]) => other !== name));
      expect(await outcome(verify, others)).toBe("missing_header");
      if (name === "webhook-id") continue;
      for (const value of ["", "nonsense", "t=1,v1=", "sha256=00"])
        expect(await outcome(verify, { ...headers, [name]: value })).toBe("malformed_header");
    }
  });

  const pretty = (indent: string | number) => JSON.stringify(JSON.parse(BODY), null, indent);
  test.each([
    ["body_newline", BODY, `${BODY}\n`],
    ["body_newline", BODY, `${BODY}\r\n`],
    ["body_newline", `${BODY}\n`, BODY],
    ["body_reserialized", BODY, pretty(3)],
    ["body_reserialized", pretty(2), BODY],
    ["body_reserialized", pretty(4), BODY],
    ["body_reserialized", pretty("\t"), BODY],
    ["body_reserialized", '{"2":1.0,"1":"a, b"}', '{ "2": 1.0, "1": "a, b" }'],
    ["body_reserialized", '{"a": "\\u00eb", "b": 1}', '{"a":"ë","b":1}'],
    ["body_reserialized", '{"a":"ë"}', '{"a": "\\u00eb"}'],
    ["body_reserialized", '{"a":"\\/"}', '{"a":"/"}'],
    ["body_reserialized", '{"a":"\\u003c"}', '{"a":"<"}'],
    ["body_reserialized", '{"u":"a\\u003db\\u0026\\u0027"}', `{"u":"a=b&'"}`],
    ["body_reserialized", '{"u":"\\u00E9\\u002B\\u0027\\u003C\\u0022"}', `{"u":"é+'<\\""}`],
    [
      "body_reserialized",
      '{"u":"https:\\/\\/s.example\\/ë?a=1\\u0026b=2"}',
      '{"u":"https://s.example/ë?a=1&b=2"}',
    ],
    ["body_reserialized", '{"u":"\\/\\u0026\\u00eb"}', '{"u": "\\/&ë"}'],
  ])("%s: %j arrives as %j", async (cause, signed, sent) => {
    expect(await outcome(verify, await sign(SECRET, signed), sent)).toBe(cause);
  });

  test.each([
    ["text=a+b", "text=a%20b"],
    ["text=a%20b", "text=a+b"],
    ["text=it%27s+%2A~", "text=it's%20*~"],
    ["u=%2f", "u=%2F"],
  ])("the form %s arrives as %s", async (signed, sent) => {
    expect(await outcome(verify, { ...FORM, ...(await sign(SECRET, signed)) }, sent)).toBe(
      "body_reserialized",
    );
  });

  test("a body was compressed after signing", async () => {
    const headers = { ...(await sign(SECRET, BODY)), "content-encoding": "gzip" };
    expect(await outcome(verify, headers, gzipSync(BODY))).toBe("body_compressed");
    expect(await outcome(verify, headers, "not gzip")).toBe("secret_or_body_differs");
  });

  test("signing afresh gives what the vendor gives", async () => {
    const outgoing = {
      url: "http://app.test/",
      headers: await sign("b3RoZXIh", BODY, 5),
      body: Buffer.from(BODY),
    };
    expect(resign(verify, outgoing, deps)).toEqual(await sign(SECRET, BODY));
  });

  test("without a setting, a vendor is only recognised", async () => {
    const verdict = await checkSignature(request(await sign(SECRET, BODY)), undefined, deps);
    expect(verdict).toEqual(scheme === "hmac" ? undefined : { scheme, valid: null });
  });
});

test.each(["stripe", "slack", "standard"] as const)("%s timestamps", async (scheme) => {
  const at = async (time: number) => outcome(setting(scheme), await SIGNERS[scheme](SECRET, BODY, time));
  const future =
    scheme === "standard" ? ["timestamp_in_future", "timestamp_in_milliseconds"] : ["valid", "valid"];
  expect(await Promise.all([NOW - 300, NOW - 301, NOW + 301, NOW * 1000].map(at))).toEqual([
    "valid",
    "timestamp_too_old",
    ...future,
  ]);
});

test.each([
  ["secret_whitespace", `sha256=${mac(`${SECRET}\n`, BODY)}`],
  ["secret_whitespace", `sha256=${mac(` ${SECRET}`, BODY)}`],
  ["secret_decoded", `sha256=${mac(Buffer.from(SECRET.slice(6), "base64"), BODY)}`],
  ["secret_not_decoded", `sha256=${mac(btoa(SECRET), BODY)}`],
  ["secret_prefix", `sha256=${mac(SECRET.slice(6), BODY)}`],
  ["wrong_encoding", `sha256=${mac(SECRET, BODY, "base64")}`],
  ["wrong_encoding", `sha256=${mac(SECRET, BODY).toUpperCase()}`],
  ["wrong_algorithm", `sha256=${mac(SECRET, BODY, "hex", "sha512")}`],
  ["wrong_algorithm", `sha1=${mac(SECRET, BODY, "hex", "sha1")}`],
  ["malformed_header", mac(SECRET, BODY)],
])("%s: %s", async (cause, signature) => {
  expect(await outcome(setting("github"), { "x-hub-signature-256": signature })).toBe(cause);
});

test("a standard secret was not decoded, and Shopify's signature is in hex", async () => {
  const signature = `v1,${mac(SECRET, `a.${NOW}.${BODY}`, "base64")}`;
  const svix = { "svix-id": "a", "svix-timestamp": `${NOW}`, "svix-signature": signature };
  expect(await outcome(setting("standard"), svix)).toBe("secret_not_decoded");
  expect(await outcome(setting("shopify"), { "x-shopify-hmac-sha256": mac(SECRET, BODY) })).toBe(
    "wrong_encoding",
  );
});

test("one right signature among many is enough", async () => {
  const stripe = `t=${NOW},${`v1=${"0".repeat(64)},`.repeat(200)}v1=${mac(SECRET, `${NOW}.${BODY}`)},v0=00`;
  expect(await outcome(setting("stripe"), { "stripe-signature": stripe })).toBe("valid");
  const headers = await SIGNERS.standard(SECRET, BODY);
  headers["webhook-signature"] = `v1,AAAA v1a,BBBB ${headers["webhook-signature"]} v1,CCCC`;
  expect(await outcome(setting("standard"), headers)).toBe("valid");
});

test("a right signature in a form that the vendor refuses is malformed", async () => {
  const [github, stripe] = [mac(SECRET, BODY), mac(SECRET, `${NOW}.${BODY}`)];
  expect(
    await outcome(setting("github"), { "x-hub-signature-256": `sha256=${"0".repeat(64)}, sha256=${github}` }),
  ).toBe("malformed_header");
  for (const header of [
    `t=${NOW}, v1=${stripe}`,
    `v1=${stripe}, t=${NOW}`,
    `t=${NOW},v1=${"0".repeat(64)}, v1=${stripe}`,
  ])
    expect(await outcome(setting("stripe"), { "stripe-signature": header })).toBe("malformed_header");
});

test("a Stripe timestamp in the future passes, with a message", async () => {
  expect(
    await checkSignature(request(await SIGNERS.stripe(SECRET, BODY, NOW + 999)), setting("stripe"), deps),
  ).toMatchObject({ valid: true, message: expect.stringContaining("999 seconds ahead") });
});

test("an asymmetric signature alone is not judged", async () => {
  const headers = { ...(await SIGNERS.standard(SECRET, BODY)), "webhook-signature": "v1a,AAAA" };
  expect(await checkSignature(request(headers), setting("standard"), deps)).toMatchObject({
    valid: null,
    cause: "asymmetric_signature",
  });
});

test("secrets are taken as Supabase and Polar show them", async () => {
  expect(await outcome(setting("standard", `v1,${SECRET}`), await SIGNERS.standard(SECRET, BODY))).toBe(
    "valid",
  );
  expect(
    await outcome(setting("standard", "polar_whs_abc"), await SIGNERS.standard(btoa("polar_whs_abc"), BODY)),
  ).toBe("valid");
});

test.each([
  ["valid", NOW],
  ["valid", NOW * 1000],
  ["valid", new Date(NOW * 1000).toISOString()],
  ["timestamp_too_old", (NOW - 301) * 1000],
  ["timestamp_in_future", NOW + 301],
  ["malformed_header", "soon"],
])("a template with a timestamp is %s at %s", async (expected, time) => {
  const verify = {
    ...CUSTOM,
    secret: SECRET,
    prefix: "v0=",
    timestamp_header: "X-Time",
    template: "v0:{timestamp}:{body}",
  };
  const headers = {
    "x-time": String(time),
    "x-mac": `v0=${mac(SECRET, `v0:${time}:${BODY}`, "hex", "sha512")}`,
  };
  expect(await outcome(verify, headers)).toBe(expected);
});

test("a large body is hashed within the budget, and the verdict says so", async () => {
  const body = Buffer.alloc(MAX_HASHED_BYTES / 4);
  let count = 0;
  const counting: Hmac = () => new Uint8Array(32).fill(++count);
  const sent = request(await SIGNERS.stripe(SECRET, BODY), body);
  expect(await checkSignature(sent, setting("stripe"), { ...deps, hmac: counting })).toMatchObject({
    message: expect.stringContaining("too large"),
    signed: `${NOW}.<body, ${body.length} bytes>`,
  });
  // The check itself, the other encodings, and four mistakes.
  expect(count).toBe(6);
});

test("deeply nested JSON gets a verdict, and a hidden body gets none", async () => {
  const headers = await SIGNERS.github(SECRET, BODY);
  for (const depth of [2000, 100_000]) {
    const body = "[".repeat(depth) + "]".repeat(depth);
    expect(await outcome(setting("github"), headers, body)).toBe("secret_or_body_differs");
  }
  const hidden = await checkSignature(request(headers, BODY, "/", true), setting("github"), deps);
  expect(hidden).toMatchObject({ valid: null, cause: "body_unreadable" });
});

describe("twilio", () => {
  const verify = setting("twilio");
  const fields = { To: "+1 555", Body: "Zoë & co", a: ["2", "1", "2"] };
  const form = "To=%2B1+555&Body=Zo%C3%AB+%26+co&a=2&a=1&a=2";
  const sign = (url: string, params = {}) => ({
    "x-twilio-signature": twilio.getExpectedTwilioSignature(SECRET, url, params),
  });

  test.each([
    ["valid", "http://bin.test/b/x?q=1", {}],
    ["valid", "http://bin.test:80/b/x?q=1", {}],
    ["valid", "https://bin.test/b/x?q=1", { "x-forwarded-proto": "https" }],
    ["url_differs", "https://bin.test/b/x?q=1", {}],
    ["url_differs", "https://public.test/b/x?q=1", { "x-forwarded-host": "public.test" }],
    ["url_differs", "https://public.test/b/x?q=1", { forwarded: 'for=a;host="public.test"' }],
    ["url_differs", "http://bin.test:8443/b/x?q=1", { "x-forwarded-port": "8443" }],
    ["url_differs", "http://bin.test/in/b/x?q=1", { "x-forwarded-prefix": "/in" }],
    ["url_differs", "http://bin.test/b/x/?q=1", {}],
    ["secret_or_body_differs", "http://elsewhere.test/", {}],
  ])("%s: a form for %s with %j", async (cause, url, proxy) => {
    expect(await outcome(verify, { ...FORM, ...proxy, ...sign(url, fields) }, form, "/b/x?q=1")).toBe(cause);
  });

  test.each([
    ["valid", "http://bin.test/b/x?n=O'Hara", "/b/x?n=O%27Hara", {}],
    ["valid", "wss://bin.test/b/x", "/b/x", { upgrade: "websocket" }],
    ["url_differs", "http://bin.test/b/x?c=3&a=1&b=2", "/b/x?a=1&b=2&c=3", {}],
    ["url_differs", "http://bin.test/b/x?a&b&g&c&d&e&f", "/b/x?a&b&c&d&e&f&g", {}],
  ])("%s: %s arrives as %s with %j", async (cause, url, target, headers) => {
    expect(await outcome(verify, { ...headers, ...sign(url) }, "", target)).toBe(cause);
  });

  test("the settings header selects the hash, also for signing afresh", async () => {
    const url = "http://bin.test/b/x";
    const signed = {
      "x-twilio-signature": twilio.getExpectedTwilioSignature(SECRET, url, {}, "HMAC_SHA256"),
    };
    const settings = (name) => ({ "x-twilio-webhooks-signature-settings": `key=k1,algorithm=${name}` });
    expect(await outcome(verify, { ...signed, ...settings("HMAC_SHA256") }, "")).toBe("valid");
    expect(await outcome(verify, signed, "")).toBe("wrong_algorithm");
    expect(await outcome(verify, { ...sign(url), ...settings("HMAC_MD5") }, "")).toBe("malformed_header");
    expect(resign(verify, { url, headers: settings("HMAC_SHA256"), body: Buffer.alloc(0) }, deps)).toEqual(
      signed,
    );
  });

  test("a form was changed after signing", async () => {
    const headers = { ...FORM, ...sign("http://bin.test/b/x", fields) };
    expect(await outcome(verify, headers, `${form}\n`)).toBe("body_newline");
    expect(await outcome(verify, { ...headers, "content-encoding": "gzip" }, gzipSync(form))).toBe(
      "body_compressed",
    );
    expect(await outcome(verify, headers, "a&".repeat(10_001))).toBe("body_unreadable");
  });

  test("JSON is covered by bodySHA256", async () => {
    const target = `/b/x?bodySHA256=${createHash("sha256").update(BODY).digest("hex")}`;
    const headers = sign(`http://bin.test${target}`);
    const bodies = [BODY, `${BODY}\n`, "{}"];
    expect(await Promise.all(bodies.map((body) => outcome(verify, headers, body, target)))).toEqual([
      "valid",
      "body_newline",
      "body_differs",
    ]);
    const uncovered = await checkSignature(request(sign("http://bin.test/b/x")), verify, deps);
    expect(uncovered).toMatchObject({ valid: true, message: expect.stringContaining("Only the URL") });
  });

  test("a secret in the URL is signed, and never shown", async () => {
    const target = "/s/hush?token=hush";
    expect(await outcome(verify, sign(`http://bin.test${target}`), "", target)).toBe("valid");
    for (const url of [`https://bin.test${target}`, "http://elsewhere.test"])
      expect(
        JSON.stringify(await checkSignature(request(sign(url), "", target), verify, deps)),
      ).not.toContain("hush");
  });

  test("signing afresh covers the new URL", () => {
    const url = "http://app.test:3000/hook";
    expect(resign(verify, { url, headers: FORM, body: Buffer.from(form) }, deps)).toEqual(sign(url, fields));
  });
});

test.each([
  [setting("hmac"), undefined],
  [setting("standard", `${SECRET}\n`), undefined],
  [setting("github", " "), "The secret is blank"],
  [setting("standard", "not Base64!"), expect.stringContaining("is Base64")],
  [{ scheme: "hmac", secret: "s", header: "a" }, "The scheme hmac also needs: algorithm, encoding"],
  [{ ...setting("hmac"), header: "a b" }, "The header is not a valid header name"],
  [{ ...setting("hmac"), template: "{body}.{timestamp}" }, expect.stringContaining("must end in {body}")],
  [{ ...setting("hmac"), template: "{time}.{body}" }, expect.stringContaining("only {timestamp}")],
  [
    { ...setting("hmac"), template: "{timestamp}.{body}" },
    expect.stringContaining("needs a timestamp_header"),
  ],
  [{ ...setting("hmac"), timestamp_header: "X-Time" }, expect.stringContaining("needs a template")],
  [{ ...setting("slack"), prefix: "" }, "Only the scheme hmac takes prefix: slack has its own"],
] as [Verify, unknown][])("the fault of %j", (verify, fault) => {
  expect(verifyFault(verify)).toEqual(fault);
});
