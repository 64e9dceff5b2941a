import { generateKeyPairSync } from "node:crypto";
import { SignJWT } from "jose";
import { expect, test } from "vitest";
import { jwtVerifier } from "./jwt.ts";

const rsa = generateKeyPairSync("rsa", { modulusLength: 2048 });
const [first, second] = [1, 2].map(() => generateKeyPairSync("ec", { namedCurve: "P-256" }));
const pemOf = ({ publicKey }) => publicKey.export({ type: "spki", format: "pem" });
const jwkOf = ({ publicKey }, more) => ({ ...publicKey.export({ format: "jwk" }), ...more });
const pem = pemOf(rsa);
const der = rsa.publicKey.export({ type: "spki", format: "der" });
const jwk = JSON.stringify(jwkOf(rsa));
const token = (key, header, claims) =>
  new SignJWT({ scope: "a", ...claims }).setProtectedHeader(header).sign(key);
const verify = async (secret, signed) =>
  (await jwtVerifier(typeof secret === "string" ? secret : JSON.stringify(secret))).verify(await signed);

test.each([
  ["text above it", `subject=CN = x\n${pem}`],
  ["a byte-order mark and CRLF", `\ufeff${pem.replaceAll("\n", "\r\n")}`],
  ["quotes and escaped line breaks", JSON.stringify(pem)],
  ["spaces for line breaks", pem.replaceAll("\n", " ")],
  ["another key before it", pemOf(first) + pem],
  ["no PEM lines", pem.replace(/-----.*/g, "")],
  ["hex", der.toString("hex")],
  ["Base64 around the PEM", btoa(pem)],
  ["Base64 around a JWK", btoa(jwk)],
  ["a JWK in a list", `[${jwk}]`],
  ["a JWK without kid", jwk],
])("a public key with %s is that key, and no HMAC secret", async (_name, text) => {
  expect(await verify(text, token(rsa.privateKey, { alg: "RS256", kid: "1" }))).toEqual(["a"]);
  await expect(verify(text, token(Buffer.from(text), { alg: "HS256" }))).rejects.toThrow('fits its "alg"');
});

test.each([
  [rsa.privateKey.export({ type: "pkcs8", format: "pem" }), "private key"],
  [JSON.stringify(rsa.privateKey.export({ format: "jwk" })), "private key"],
  [rsa.publicKey.export({ type: "pkcs1", format: "pem" }), "got RSA PUBLIC KEY"],
  [rsa.publicKey.export({ type: "pkcs1", format: "der" }).toString("base64"), "no key"],
  [pem.slice(0, 100), "lacks a whole"],
  [pem.slice(30), "lacks a whole"],
  [der.toString("base64").slice(0, 101), "no key"],
  [jwk.replaceAll('"', ""), "not valid JSON"],
  [`key: ${jwk}`, "not valid JSON"],
  ['{"keys":[]}', "no key"],
  ['{"kty":"oct","k":""}', "no key"],
  ["ssh-ed25519 AAAAC3NzaC1lZDI1NTE5 me", "convert it"],
  ["keys/public.pem", "pass the content"],
])("what only looks like a usable key is an error: %#", async (text, cause) => {
  await expect(jwtVerifier(text)).rejects.toThrow(cause);
});

test.each(["s", "0123abcd", " two words ", "MIIsecret", "{braces}", "c2VjcmV0cw==", "a.b.c"])(
  "%j is an HMAC secret",
  async (secret) => {
    expect(await verify(secret, token(Buffer.from(secret), { alg: "HS256" }))).toEqual(["a"]);
  },
);

test("an oct JWK is an HMAC key, for its algorithm only", async () => {
  const oct = { kty: "oct", k: "c2VjcmV0", alg: "HS512" };
  expect(await verify(oct, token(Buffer.from("secret"), { alg: "HS512" }))).toEqual(["a"]);
  await expect(verify(oct, token(Buffer.from("secret"), { alg: "HS256" }))).rejects.toThrow("no key fits");
});

test("each key of a JWKS is tried, unless the token names another", async () => {
  const keys = [jwkOf(rsa, { use: "enc" }), jwkOf(first, { kid: "1" }), jwkOf(second, { kid: "2" })];
  const signed = (kid, claims) => verify({ keys }, token(second.privateKey, { alg: "ES256", kid }, claims));
  expect([await signed(), await signed("2")]).toEqual([["a"], ["a"]]);
  await expect(signed("1")).rejects.toThrow("signature verification failed");
  await expect(signed("3")).rejects.toThrow('no key has its "kid"');
  await expect(signed(undefined, { exp: 1 })).rejects.toThrow('"exp"');
  await expect(verify({ keys }, token(rsa.privateKey, { alg: "RS256" }))).rejects.toThrow("no key fits");
});
