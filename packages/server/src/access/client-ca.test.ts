import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { rootCertificates } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { withClientCertificates } from "./tls.ts";

const [FIRST, SECOND] = rootCertificates;

function load(text) {
  const folder = mkdtempSync(`${tmpdir()}/wirebin-`);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(`${folder}/ca`, text);
  const runtime = { name: "node", clientCertificateEngines: ["wire"] };
  return withClientCertificates(
    { cert: "", key: "" },
    { tlsClientCa: `${folder}/ca`, engine: "wire" },
    runtime,
  );
}

test("a CA bundle may have a BOM, comments and CRLF", () => {
  const { clientCa } = load(`\uFEFF${FIRST}\n# The other\n${SECOND}`.replaceAll("\n", "\r\n"));
  expect(clientCa).toBe(load(`${FIRST}\n${SECOND}\n`).clientCa);
  expect(clientCa.match(/BEGIN/g)).toHaveLength(2);
});

test.each([
  ["nothing", ""],
  ["text", "hello"],
  ["a certificate cut short", `${FIRST}\n${SECOND.slice(0, 200)}`],
])("a CA bundle with %s is refused", (_, text) => {
  expect(() => load(text)).toThrow(/^--tls-client-ca: .*expected one or more certificates, in PEM$/);
});
