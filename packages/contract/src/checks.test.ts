import { createHmac, generateKeyPairSync, sign } from "node:crypto";
import { EchoSchema, ErrorSchema } from "@wirebin/core/schemas";
import { expect, test } from "vitest";
import { multipart } from "./support/client.ts";
import { scratch } from "./support/peers.ts";
import { eachServer, fitting, isSampled, sampled } from "./support/suite.ts";

const CONTRACT = ["--contract", "packages/contract/fixtures/contract.yaml"];
const hex = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");
const asJson = (value) => ({ type: "application/json", body: JSON.stringify(value) });
const places = ({ json }) =>
  fitting(ErrorSchema, json).issues.map((issue) => `${issue.in} ${issue.path} ${issue.code}`);
const trace = "0b1e0c1e-5f0a-4c1e-9b1e-0c1e5f0a4c1e";

eachServer("--contract", CONTRACT, (server, target) => {
  const post = (type, body) => server.send("/check/formats", { type: `application/${type}`, body });

  test("a pass has the echo and the typed, piped values", async () => {
    const sent = {
      ...asJson({ email: " A@B.example ", items: [{ price: 1 }] }),
      headers: { "x-TRACE": trace, Cookie: "theme=DARK" },
    };
    const { status, json } = await server.send("/check/users/42?ids=1,2&filter[min]=0.5", sent);
    expect([status, fitting(EchoSchema, json).body_json.email]).toEqual([200, " A@B.example "]);
    expect(json.checked).toEqual({
      operation: "everySource",
      path: { id: 42 },
      query: { active: true, ids: [1, 2], filter: { min: 0.5 } },
      headers: { "x-trace": trace },
      cookies: { theme: "dark" },
      body: { email: "a@b.example", items: [{ price: 1, count: 1 }] },
    });
  });

  test("a failure has the issues of all sources, and the echo", async () => {
    const sent = {
      ...asJson({ email: "x", items: [{ price: 1 }, { price: "2" }] }),
      headers: { Cookie: "theme=red" },
    };
    const answer = await server.send("/check/users/me?ids=1,b", sent);
    expect([answer.status, answer.json.error, fitting(EchoSchema, answer.json.request).method]).toEqual([
      422,
      "Validation failed",
      "POST",
    ]);
    expect(places(answer)).toEqual([
      "path id type",
      "query ids[1] type",
      "header X-Trace required",
      "cookie theme enum",
      "body email format",
      "body items[1].price type",
    ]);
  });

  // Each says: name "ab", item_count 9007199254740993, tags ["x"].
  test.each([
    ["json", '{"name":"ab","item_count":9007199254740993,"tags":["x"]}'],
    ["x-www-form-urlencoded", "name=ab&item_count=9007199254740993&tags=x"],
    ["yaml", "name: ab\nitem_count: 9007199254740993\ntags: [x]"],
    ["toml", 'name = "ab"\nitem_count = 9007199254740993\ntags = ["x"]'],
    ["xml", '<o name="a&#98;"><item_count>9007199254740993</item_count><tags>x</tags></o>'],
    ["msgpack", hex("83 a46e616d65 a26162 aa6974656d5f636f756e74 cf0020000000000001 a474616773 91a178")],
    ["cbor", hex("a3 646e616d65 626162 6a6974656d5f636f756e74 1b0020000000000001 6474616773 816178")],
    ["x-protobuf", hex("0a026162 108180808080808010 1a0178")],
  ])("a body as %s", async (type, body) => {
    expect((await post(type, body)).text).toContain(
      '"body":{"name":"ab","item_count":9007199254740993,"tags":["x"]}}',
    );
  });

  test("a form field that is not UTF-8 hides no other, and has the echo's warning", async () => {
    const { json } = await post("x-www-form-urlencoded", "name=Garc%EDa&item_count=1");
    expect(json.checked.body).toEqual({ name: "García", item_count: 1 });
    expect(json.warnings).toEqual([expect.objectContaining({ code: "invalid_text" })]);
    const failed = await post("x-www-form-urlencoded", "name=%ED&item_count=x");
    expect(places(failed)).toEqual(["form name minLength", "form item_count type"]);
    expect(failed.json.request.warnings).toEqual([expect.objectContaining({ code: "invalid_text" })]);
  });

  test("a multipart form, whose files are measured in bytes", async () => {
    const send = (photo) =>
      server.send("/check/formats", multipart(['name="name"', "ab"], ['name="photo"; filename="p"', photo]));
    expect((await send(hex("ff00"))).json.checked.body).toEqual({
      name: "ab",
      photo: { filename: "p", content_type: null, size: 2 },
    });
    expect(places(await send("four"))).toEqual(["form photo maxLength"]);
  });

  test.each([
    ["json", '{"a":}', "line 1, column 6"],
    ["json", Buffer.from('{\n"\xe9":1}', "latin1"), "utf-8 at line 2, column 2"],
    ["yaml", "a: 1\nb: [", "line 2"],
    ["toml", "a = 1\nb =", "line 2"],
    ["xml", "<a>\n<b></a>", "line 2"],
    ["msgpack", hex("92 01 c1"), "byte 3"],
    ["cbor", hex("82 01"), "byte 2"],
    ["x-protobuf", hex("0a0561"), "byte 2"],
  ])("malformed %s is a 400 with the position", async (type, body, position) => {
    expect(await post(type, body)).toMatchObject({
      status: 400,
      json: { issues: [{ in: "body", message: expect.stringContaining(position) }] },
    });
  });

  const aliases = Array.from(
    { length: 9 },
    (_, level) => `a${level + 1}: &a${level + 1} [${Array(9).fill(`*a${level}`)}]`,
  );
  const nestedMessage = Array(110)
    .fill()
    .reduce((inner) => [0x22, (inner.length & 127) | 128, inner.length >> 7, ...inner], []);
  if (isSampled(target))
    test.each([
      ["json", "[".repeat(100_000), /deeper than 100/],
      ["json", `[${"0,".repeat(250_000)}0]`, /more than 250000 values/],
      // These end too soon, so only a limit that applies while reading can name the values.
      ["json", `[${"{},".repeat(250_001)}`, /more than 250000 values/],
      ["yaml", `[${"0,".repeat(750_001)}`, /more than 250000 values/],
      ["toml", `a = [${"0,".repeat(250_001)}`, /more than 250000 values/],
      ["xml", `<a>${"<b/>".repeat(500_001)}`, /more than 250000 values/],
      ["msgpack", hex(`dcffff${"00".repeat(65_534)}`.repeat(9)), /more than 250000 values/],
      ["cbor", hex(`9f${"00".repeat(500_001)}`), /more than 250000 values/],
      ["x-protobuf", hex(`${"1a00".repeat(750_001)}1a`), /more than 250000 values/],
      ["yaml", "[".repeat(100_000), /maxDepth/],
      ["yaml", `a0: &a0 x\n${aliases.join("\n")}`, /more than 250000 values/],
      ["yaml", `a: &a x\nb: [${Array(101).fill("*a")}]`, /maxAliases/],
      ["yaml", "a: &a [*a]", /deeper than 100|recursive/],
      ["toml", `a = ${"[".repeat(100_000)}`, /nested/],
      ["toml", `${"a.".repeat(200)}a = 1`, /deeper than 100/],
      ["xml", "<a>".repeat(100_000) + "</a>".repeat(100_000), /deeper than 100/],
      ["xml", '<!DOCTYPE a [<!ENTITY e "xx">]><a>&e;</a>', /entity/],
      ["msgpack", hex("dd00030000".repeat(100_000)), /deeper than 100/],
      ["cbor", Buffer.alloc(100_000, 0x81), /deeper than 100/],
      ["x-protobuf", Buffer.from(nestedMessage), /depth/],
    ])("a limit on %s: %#", async (type, body, message) => {
      expect(await post(type, body)).toMatchObject({
        status: 400,
        json: { error: expect.stringMatching(message) },
      });
    });

  test("what the contract does not have", async () => {
    expect((await post("pdf", "x")).status).toBe(415);
    expect((await server.send("/check/nope")).status).toBe(404);
    expect(await server.send("/check/formats")).toMatchObject({ status: 405, headers: { allow: "POST" } });
  });

  test("guards come first, and without a secret take any well-formed value", async () => {
    const missing = await server.send("/check/key?n=x");
    expect([missing.status, missing.headers["www-authenticate"]]).toEqual([
      401,
      expect.stringContaining('ApiKey realm="key"'),
    ]);
    const status = async (path, headers) => (await server.send(`/check/${path}`, { headers })).status;
    expect([
      await status("key", { "X-User-Id": "7" }),
      await status("key?k=1"),
      await status("key?k=1", { Cookie: "k=1" }),
    ]).toEqual([200, 401, 200]);
    expect([
      await status("basic", { Authorization: "basic dTpw" }),
      await status("basic", { Authorization: "Basic !" }),
    ]).toEqual([200, 401]);
    expect(await status("jwt", { Authorization: "Bearer opaque" })).toBe(401);
  });

  test("/constraints has the rules, and stderr what is not enforced", async () => {
    const { operations, $defs, not_enforced } = (await server.send("/constraints")).json;
    expect(operations[1].body.content["application/json"].schema).toEqual({ $ref: "#/$defs/Order" });
    expect($defs.Order.properties.name).toEqual({ type: "string", minLength: 2 });
    expect(not_enforced).toEqual([expect.stringContaining('scopes of "jwt"')]);
    expect(server.program.stderr.split("\n")[1]).toBe(`wirebin: not enforced: ${not_enforced[0]}`);
  });
});

const keys = generateKeyPairSync("rsa", { modulusLength: 2048 });
const pem = keys.publicKey.export({ type: "spki", format: "pem" });
const labelledPem = `subject=CN = x\n${pem}`;
const secrets = ["key=k=1", "basic=u:p", "jwt=hmac-secret", `signed=${labelledPem}`].flatMap((each) => [
  "--contract-secret",
  each,
]);

function jwt(claims, key, alg = "HS256") {
  const signed = [{ alg }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".");
  const signature =
    alg === "RS256"
      ? sign("sha256", Buffer.from(signed), key)
      : createHmac("sha256", key).update(signed).digest();
  return { Authorization: `Bearer ${signed}.${alg === "none" ? "" : signature.toString("base64url")}` };
}

sampled.eachServer("--contract-secret", [...CONTRACT, ...secrets], (server) => {
  test.each([
    ["key", { "x-user-id": "k=1" }, 200],
    ["key", { "x-user-id": "k=1k=1" }, 401],
    ["basic", { Authorization: "Basic dTpw" }, 200],
    ["basic", { Authorization: "Basic dTpx" }, 401],
    ["jwt", jwt({ scope: "read write" }, "hmac-secret"), 200],
    ["jwt", jwt({ scope: "write" }, "hmac-secret"), 403],
    ["jwt", jwt({ scope: "read" }, "other"), 401],
    ["jwt", jwt({ scope: "read", exp: 1 }, "hmac-secret"), 401],
    ["jwt", jwt({ scope: "read" }, "", "none"), 401],
    ["signed", jwt({}, keys.privateKey, "RS256"), 200],
    ["signed", jwt({}, pem), 401],
    ["signed", jwt({}, labelledPem), 401],
  ])("%s: %#", async (path, headers, status) => {
    expect((await server.send(`/check/${path}`, { headers })).status).toBe(status);
  });

  test("/constraints has no secret", async () => {
    expect((await server.send("/constraints")).text).not.toContain("hmac-secret");
  });
});

sampled.eachCommand("contract files", ({ serve, run }) => {
  test("JWKs verify tokens with or without a kid", async () => {
    const other = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const jwks = { keys: [other, keys].map(({ publicKey }) => publicKey.export({ format: "jwk" })) };
    const server = await serve([
      ...CONTRACT,
      `--contract-secret=signed=${JSON.stringify(jwks)}`,
      '--contract-secret=jwt={"kty":"oct","k":"c2VjcmV0"}',
    ]);
    const status = async (path, headers) => (await server.send(`/check/${path}`, { headers })).status;
    expect([
      await status("signed", jwt({}, keys.privateKey, "RS256")),
      await status("signed", jwt({}, JSON.stringify(jwks))),
      await status("jwt", jwt({ scope: "read" }, "secret")),
    ]).toEqual([200, 401, 200]);
  });

  test("a key that cannot be used stops start-up", async () => {
    expect(await run([...CONTRACT, `--contract-secret=signed=x\n${pem.slice(0, 99)}`])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("lacks a whole BEGIN or END line"),
    });
  });

  test("a bare schema, with nested errors, another status and a prefix", async () => {
    const server = await serve([
      "--contract",
      "docs/examples/contract/order.json",
      "--errors=nested",
      "--reject-status=400",
      "--prefix=/p",
    ]);
    const { status, json } = await server.send("/p/check", asJson({ items: [] }));
    expect([status, json]).toEqual([400, { email: ["is required"], items: ["Order at least one item"] }]);
    expect((await server.send("/p/check", asJson(1))).json).toEqual({
      non_field_errors: ["must be object, got 1"],
    });
  });

  test("the example, as UTF-16 or as shipped", async () => {
    const server = await serve(["--contract", "docs/examples/contract/shop.yaml"]);
    expect((await server.send("/check/orders?status=open,paid")).json.checked.query).toEqual({
      limit: 20,
      status: ["open", "paid"],
    });
    const wide = await serve([
      "--contract",
      `${scratch({ "c.yaml": Buffer.from("\ufefftype: array\r\n", "utf16le") })}/c.yaml`,
    ]);
    expect((await wide.send("/check", asJson({}))).status).toBe(422);
  });

  test("a broken one stops start-up with its name, the place and the cause", async () => {
    const file = `${scratch({ "c.yaml": "a: 1\n b: 2" })}/c.yaml`;
    const stderr = `wirebin: ${file}: Invalid YAML at line 2, column 3: bad indentation of a mapping entry\n`;
    expect(await run(["--contract", file])).toEqual({ code: 1, stdout: "", stderr });
    expect((await run(["--contract", "gone.json"])).stderr).toBe("wirebin: gone.json: no such file\n");
    expect((await run([...CONTRACT, "--contract-secret", "s3cret"])).stderr).not.toContain("s3cret");
  });
});
