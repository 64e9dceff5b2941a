import type { Tls } from "@wirebin/transport";
import type { Settings } from "../settings/table.ts";
import { readFile } from "../system/files.ts";

const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*(?:-----END CERTIFICATE-----)?/g;

/** Adds what the settings say of client certificates, or refuses them where none could be shown. */
export function withClientCertificates(
  tls: Tls | undefined,
  { tlsClientCert, tlsClientCa, engine }: Pick<Settings, "tlsClientCert" | "tlsClientCa" | "engine">,
  { name, clientCertificateEngines = [] }: { name: string; clientCertificateEngines?: readonly string[] },
): Tls | undefined {
  if (!tlsClientCert && tlsClientCa === undefined) return tls;
  const flag = tlsClientCert ? "--tls-client-cert" : "--tls-client-ca";
  if (!tls) throw new Error(`${flag}: needs --tls-cert and --tls-key`);
  if (!clientCertificateEngines.includes(engine)) {
    const [other] = clientCertificateEngines;
    const remedy = other ? `--engine ${other}` : "the Node build";
    throw new Error(
      `${flag}: the ${engine} engine on ${name} cannot show a client's certificate; use ${remedy}`,
    );
  }
  if (tlsClientCa === undefined) return { ...tls, asksForCertificate: true };
  const [, clientCa] = readPem("--tls-client-ca", tlsClientCa, "one or more certificates", certificatesIn);
  return { ...tls, asksForCertificate: true, clientCa };
}

/** Checks every certificate of a bundle, since OpenSSL would stop at a bad one without a word. */
function certificatesIn(text: string): string {
  const { X509Certificate } = process.getBuiltinModule("node:crypto");
  const blocks = text.match(PEM_CERTIFICATE);
  if (!blocks) throw new Error("No certificate");
  return blocks.map((block) => new X509Certificate(block).toString()).join("\n");
}

/** Reads and checks the pair here, since the runtimes report a bad one late, vaguely or not at all. */
export function loadTls(certFile: string | undefined, keyFile: string | undefined): Tls | undefined {
  if (certFile === undefined && keyFile === undefined) return undefined;
  if (certFile === undefined || keyFile === undefined)
    throw new Error("--tls-cert and --tls-key: expected both, got one");
  const { X509Certificate, createPrivateKey, createPublicKey } = process.getBuiltinModule("node:crypto");
  const [cert, certified] = readPem(
    "--tls-cert",
    certFile,
    "a certificate",
    (text) => new X509Certificate(text).publicKey,
  );
  const [key, own] = readPem("--tls-key", keyFile, "a private key without a passphrase", (text) =>
    createPublicKey(createPrivateKey(text)),
  );
  const der = { type: "spki", format: "der" } as const;
  if (!certified.export(der).equals(own.export(der)))
    throw new Error(`--tls-key: ${keyFile} is not the key of ${certFile}`);
  return { cert, key };
}

function readPem<T>(flag: string, file: string, expected: string, parse: (text: string) => T): [string, T] {
  let text: string | undefined;
  try {
    text = new TextDecoder().decode(readFile(file));
    return [text, parse(text)];
  } catch (error) {
    throw new Error(
      `${flag}: ${file}: ${text === undefined ? (error as Error).message : `expected ${expected}, in PEM`}`,
    );
  }
}
