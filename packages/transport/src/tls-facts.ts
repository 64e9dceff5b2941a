// What a socket from `node:tls` knows of its handshake, for `/connection`.
import type { TLSSocket, TlsOptions } from "node:tls";
import type { TlsFacts } from "@wirebin/core";
import type { Tls } from "./listener.ts";

/** One entry of `subjectAltName`. A value with a comma in it is written as a JSON string. */
const ALTERNATIVE_NAME = /([^:, ][^:,]*):("(?:[^"\\]|\\.)*"|[^,]*)/g;

/** Options for a server from `node:tls` or `node:https`. No client is refused for its certificate. */
export function nodeTlsOptions({ cert, key, asksForCertificate, clientCa }: Tls): TlsOptions {
  if (!asksForCertificate) return { cert, key };
  return { cert, key, ca: clientCa, requestCert: true, rejectUnauthorized: false };
}

/**
 * Call this as a handshake ends. A certificate with a bad signature leaves an error in OpenSSL's queue,
 * for which Node would drop the connection at the next read. Reading the certificate empties the queue.
 */
export function forgiveBadSignature(socket: TLSSocket): void {
  if (!socket.authorized) socket.getPeerCertificate();
}

export function tlsFactsOf(socket: TLSSocket, tls: Tls): TlsFacts {
  // A socket that has closed has forgotten its handshake, which is not the same as having no certificate.
  if (socket.destroyed) return {};
  return {
    version: socket.getProtocol() ?? undefined,
    cipher: socket.getCipher()?.standardName,
    alpn: socket.alpnProtocol || null,
    server_name: serverNameOf(socket),
    client_certificate: tls.asksForCertificate ? clientCertificateOf(socket, tls) : null,
  };
}

function serverNameOf(socket: TLSSocket): string | null | undefined {
  if (socket.servername) return socket.servername;
  // Before TLS 1.3, Node loses the name when a session is resumed.
  return socket.isSessionReused() && socket.getProtocol() !== "TLSv1.3" ? undefined : null;
}

function clientCertificateOf(socket: TLSSocket, { clientCa }: Tls): object | null {
  const der = socket.getPeerCertificate()?.raw;
  if (!der) return null;
  const description = describeCertificate(der);
  if (clientCa === undefined) return description;
  const { authorized, authorizationError } = socket;
  return {
    ...description,
    verified: authorized,
    verify_error: authorized ? null : String(authorizationError),
  };
}

/** The fields that tell one certificate from another. */
function describeCertificate(encoded: Uint8Array): object {
  const certificate = new (process.getBuiltinModule("node:crypto").X509Certificate)(encoded);
  return {
    subject: onOneLine(certificate.subject),
    issuer: onOneLine(certificate.issuer),
    names: splitAlternativeNames(certificate.subjectAltName ?? ""),
    valid_from: isoTime(certificate.validFrom),
    valid_to: isoTime(certificate.validTo),
    fingerprint_sha256: certificate.fingerprint256,
  };
}

export function splitAlternativeNames(list: string): string[] {
  return [...list.matchAll(ALTERNATIVE_NAME)].map(
    ([, kind, value = ""]) => `${kind}:${value.startsWith('"') ? JSON.parse(value) : value}`,
  );
}

/** An empty name, as in many SPIFFE certificates, comes as undefined. */
function onOneLine(distinguishedName: string | undefined): string {
  return (distinguishedName ?? "").replaceAll("\n", ", ");
}

/** Null if the certificate holds something that is no time. */
function isoTime(text: string): string | null {
  const time = new Date(text);
  return Number.isNaN(time.getTime()) ? null : time.toISOString();
}
