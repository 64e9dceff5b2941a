import { constants, gzipSync, zstdCompressSync } from "node:zlib";
import { EchoSchema } from "@wirebin/core/schemas";
import { expect, test } from "vitest";
import { expectedOf } from "./support/expected.ts";
import { eachServer, fitting } from "./support/suite.ts";

const JSON_TYPE = "application/json";
const FORM_TYPE = "application/x-www-form-urlencoded";
const LINES = '{"a":"é"}\n{"a":2}\n';
const latin1 = (text) => Buffer.from(text, "latin1");
const gzipped = (type, body) => ({ type, body: gzipSync(body), headers: { "Content-Encoding": "gzip" } });
const codes = ({ warnings = [] }) => warnings.map(({ code }) => code);

eachServer("the views of a body", [], (server, target) => {
  const views = async (sent) => {
    const echo = fitting(EchoSchema, (await server.send("/echo", sent)).json);
    const raw = Buffer.from(echo.body_text ?? Buffer.from(echo.body_base64, "base64"));
    expect(raw).toEqual(Buffer.from(sent.body));
    const { body_decoded, body_json, form } = echo;
    return [{ body_decoded, body_json, form }, codes(echo)];
  };

  test.each([
    ["gzipped NDJSON", gzipped("application/x-ndjson", LINES), { body_decoded: LINES }, []],
    ["gzipped text with no type", gzipped(undefined, "hi"), { body_decoded: "hi" }, []],
    ["gzipped JSON", gzipped(JSON_TYPE, "[1]"), { body_json: [1] }, []],
    ["gzipped broken JSON", gzipped(JSON_TYPE, "[1"), { body_decoded: "[1" }, ["invalid_json"]],
    ["gzipped bytes", gzipped("image/png", latin1("\x89PNG\0")), {}, []],
    ["Latin-1", { type: "text/csv; charset=iso-8859-1", body: latin1("é") }, { body_decoded: "é" }, []],
    ["UTF-8 labelled Latin-1", { type: "text/csv; charset=latin1", body: "é" }, { body_decoded: "Ã©" }, []],
    ["Latin-1 with no label", { type: "text/csv", body: latin1("é") }, {}, ["invalid_text"]],
    ["marked UTF-16", { body: Buffer.from("\ufeffhé", "utf16le") }, { body_decoded: "hé" }, []],
    [
      "XML that names its charset",
      { type: "text/xml", body: latin1('<?xml encoding="latin1"?><é/>') },
      { body_decoded: '<?xml encoding="latin1"?><é/>' },
      [],
    ],
    ["a coloured log", { type: "text/plain", body: "\x1b[1mhi" }, { body_decoded: "\x1b[1mhi" }, []],
    ["plain text", { type: "text/plain; charset=us-ascii", body: "[hi]" }, {}, []],
    [
      "JSON as text",
      { type: "text/plain;charset=UTF-8", body: " [1]" },
      { body_json: [1] },
      ["mislabelled_json"],
    ],
    ["JSON with no type", { body: "{}" }, { body_json: {} }, ["mislabelled_json"]],
    [
      "JSON as a form",
      { type: FORM_TYPE, body: '{"a":1}' },
      { body_json: { a: 1 }, form: { '{"a":1}': "" } },
      ["mislabelled_json"],
    ],
    ["a number as text", { type: "text/plain", body: "1" }, {}, []],
    ["undeclared gzip", { body: gzipSync("{}") }, {}, ["undeclared_encoding"]],
    [
      "undeclared gzip as a form",
      { type: FORM_TYPE, body: gzipSync("{}") },
      {},
      ["undeclared_encoding", "invalid_text"],
    ],
    ["gzip twice, declared once", gzipped(undefined, gzipSync("{}")), {}, ["undeclared_encoding"]],
    ["a gzip file", { type: "application/gzip", body: gzipSync("{}") }, {}, []],
    ["a lone surrogate", { type: JSON_TYPE, body: '{"a":"\\ud800"}' }, {}, ["lone_surrogate"]],
    ["a surrogate pair", { type: JSON_TYPE, body: '["\\ud83d\\ude00"]' }, { body_json: ["😀"] }, []],
    [
      "a Latin-1 field",
      { type: FORM_TYPE, body: "name=Garc%EDa&n=1" },
      { form: { name: "García", n: "1" } },
      ["invalid_text"],
    ],
    [
      "a part with no content",
      {
        type: "multipart/form-data; boundary=B",
        body: '--B\r\nContent-Disposition: form-data; name="t"\r\n\r\n--B\r\nContent-Disposition: form-data; name="u"\r\n\r\nx\r\n--B--\r\n',
      },
      { form: { t: "", u: "x" } },
      [],
    ],
  ])("%s", async (_name, sent, shown, warnings) => {
    expect(await views(sent)).toEqual([shown, warnings]);
  });

  const frame = zstdCompressSync(LINES, { params: { [constants.ZSTD_c_checksumFlag]: 1 } });
  const corrupt = Buffer.from(frame).fill(0, frame.length - 6);
  const skippable = Buffer.from("502a4d1801000000ff", "hex");
  test.each([
    ["one frame", frame, { body_decoded: LINES }, []],
    ["several frames", Buffer.concat([frame, skippable, frame]), { body_decoded: LINES + LINES }, []],
    ["a frame cut short", frame.subarray(0, -6), {}, ["invalid_encoding"]],
    ["a wrong checksum", corrupt, {}, ["invalid_encoding"]],
    ["no frame", "hello world", {}, ["invalid_encoding"]],
    ["a bomb", zstdCompressSync(Buffer.alloc(65 * 2 ** 20)), {}, ["inflated_too_large"]],
  ])("zstd: %s", async (_name, body, shown, warnings) => {
    const { hasZstd } = expectedOf(target);
    expect(await views({ body, headers: { "Content-Encoding": "zstd" } })).toEqual(
      hasZstd ? [shown, warnings] : [{}, ["unknown_encoding"]],
    );
  });

  test("httpbin's routes keep the other fields too, and leave out JSON that jq cannot read", async () => {
    const { json: form } = await server.send("/post", { type: FORM_TYPE, body: "name=Garc%EDa&n=1" });
    expect([form.form, codes(form)]).toEqual([{ name: "García", n: "1" }, ["invalid_text"]]);
    const { json } = await server.send("/anything", { type: JSON_TYPE, body: '"\\ud800"' });
    expect([json.data, json.json, codes(json)]).toEqual(['"\\ud800"', null, ["lone_surrogate"]]);
  });
});
