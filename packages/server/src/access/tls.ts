import { builtin } from "../system/builtin.ts";
import { readFile } from "../system/files.ts";

/** A certificate chain and its key, in PEM. */
export interface Tls {
  readonly cert: string;
  readonly key: string;
}

/** Reads and checks the pair here, since the runtimes report a bad one late, vaguely or not at all. */
export function loadTls(certFile: string | undefined, keyFile: string | undefined): Tls | undefined {
  if (certFile === undefined && keyFile === undefined) return undefined;
  if (certFile === undefined || keyFile === undefined)
    throw new Error("--tls-cert and --tls-key: expected both, got one");
  const { X509Certificate, createPrivateKey, createPublicKey } = builtin("node:crypto");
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
