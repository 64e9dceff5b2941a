import { createHmac } from "node:crypto";
import { brotliCompressSync, constants, deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { Bin } from "./support/bin.ts";
import { multipart } from "./support/client.ts";
import { expectedOf } from "./support/expected.ts";
import { launcher, sampled } from "./support/suite.ts";
import { RUNTIMES } from "./targets.ts";

const FORM = "application/x-www-form-urlencoded";
const JSON_TYPE = "application/json";
const OVER_BUDGET = {
  code: "inflated_too_large",
  message: expect.stringMatching(/budget of work for \d+ compressed bytes, .* 16777216 bytes of plain text/),
};
const COMPRESSORS = {
  gzip: gzipSync,
  deflate: deflateSync,
  br: (text) => brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }),
  zstd: zstdCompressSync,
  "gzip, zstd": (text) => zstdCompressSync(gzipSync(text)),
};
const packed = (type, text, encoding = "gzip") => ({
  type,
  body: COMPRESSORS[encoding](text),
  headers: { "Content-Encoding": encoding },
});

/** 9 MB, and over the budget only by its escapes. */
const escapes = `a=${"%41+".repeat(1500)}&`.repeat(1500);
const costlyForm = packed(FORM, escapes);
const inflatingForm = packed(FORM, escapes.repeat(2));

sampled.eachServer(
  "the budget of work",
  ["--contract", "packages/contract/fixtures/contract.yaml"],
  (server, target) => {
    const { hasZstd } = expectedOf(target);
    test.each(Object.keys(COMPRESSORS).filter((encoding) => hasZstd || !encoding.includes("zstd")))(
      "%s: past it the views are left out, and the raw body stays",
      async (encoding) => {
        const sent = packed(FORM, escapes, encoding);
        const { status, json } = await server.send("/echo", sent);
        expect([status, json.warnings]).toEqual([200, [OVER_BUDGET]]);
        expect(json.body_base64).toBe(sent.body.toString("base64"));
        expect([json.form, json.body_decoded]).toEqual([undefined, undefined]);
      },
    );

    test("ordinary JSON that inflates to megabytes keeps its view", async () => {
      const events = Array.from({ length: 50_000 }, (_event, id) => ({
        id,
        level: "info",
        text: "a".repeat(60),
      }));
      const { json } = await server.send("/echo", packed(JSON_TYPE, JSON.stringify(events, null, 2)));
      expect([json.warnings, json.body_json.length, json.body_json.at(-1)]).toEqual([
        undefined,
        50_000,
        events.at(-1),
      ]);
    });

    test("what was sent uncompressed has no budget", async () => {
      const { json } = await server.send("/echo", { type: FORM, body: escapes });
      expect([json.warnings, json.form.a.length, json.form.a[0]]).toEqual([
        undefined,
        1500,
        "A ".repeat(1500),
      ]);
    });

    test.each([
      ["a form", costlyForm],
      ["JSON", packed(JSON_TYPE, `{"name":"${"\\n".repeat(2e6)}"}`)],
      ["YAML", packed("application/yaml", `name: >\n${" a\n".repeat(1e6)}`)],
      ["TOML", packed("application/toml", `name="${"\\n".repeat(1e6)}"`)],
      ["XML", packed("application/xml", `<o><name>${"&lt;".repeat(1e6)}</name></o>`)],
    ])("/check refuses %s that is past it, and names the limit", async (_name, sent) => {
      const { status, json } = await server.send("/check/formats", sent);
      expect([status, json.issues]).toMatchObject([400, [OVER_BUDGET]]);
    });

    test("a form's parts may have 100,000 header lines and parameters", async () => {
      const part = [`name=a${";".repeat(10_000)}`, "1"] as [string, string];
      const { json } = await server.send("/echo", multipart(...Array(10).fill(part)));
      const message = "The form's parts have more than 100000 header lines and parameters";
      expect(json.warnings).toEqual([{ code: "too_many_fields", message }]);
    });

    test("a bin keeps the raw body and verifies it, and owns up to a diagnosis that it left out", async () => {
      const body = JSON.stringify({ verify: { scheme: "github", secret: "s" } });
      const bin = new Bin(server, (await server.send("/bins", { type: JSON_TYPE, body })).json);
      for (const signed of [inflatingForm.body, escapes.repeat(2)]) {
        const signature = `sha256=${createHmac("sha256", "s").update(signed).digest("hex")}`;
        await bin.hit("", {
          ...inflatingForm,
          headers: { ...inflatingForm.headers, "X-Hub-Signature-256": signature },
        });
      }
      const kept = { body_base64: inflatingForm.body.toString("base64"), warnings: [OVER_BUDGET] };
      expect((await bin.call("/requests")).json.requests).toMatchObject([
        { ...kept, signature: { valid: true } },
        { ...kept, signature: { valid: false, message: expect.stringContaining("too large to try every") } },
      ]);
    });
  },
);

// The example imports the checkout's own package, so it says nothing about another target.
for (const [name, runtime] of process.env.CONTRACT_TARGETS ? [] : Object.entries(RUNTIMES)) {
  test(`the kit refuses input that is past the budget, and names the limit [${name}]`, async () => {
    const server = await launcher({ name, command: `${runtime} docs/examples/kit/signup.ts` }).serve();
    for (const sent of [costlyForm, packed(JSON_TYPE, `[${"{},".repeat(2e6)}1]`)]) {
      const { status, json } = await server.send("/signup", sent);
      expect([status, json.issues]).toMatchObject([400, [OVER_BUDGET]]);
    }
    await server.stop();
  });
}
