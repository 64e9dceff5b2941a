// The type-length-value fields of a PROXY v2 header. Each keeps its bytes, and the common ones are also read.
import { base64, utf8Text } from "@wirebin/core";

export interface Tlv {
  readonly type: number;
  readonly name?: string;
  /** Missing if the bytes are not of the form that the name calls for. */
  readonly value?: unknown;
  readonly value_base64: string;
}

type Known = ReadonlyMap<number, readonly [name: string, read: (bytes: Uint8Array) => unknown]>;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const WITHIN_SSL: Known = new Map([
  [0x21, ["ssl_version", utf8Text]],
  [0x22, ["ssl_cn", utf8Text]],
  [0x23, ["ssl_cipher", utf8Text]],
  [0x24, ["ssl_sig_alg", utf8Text]],
  [0x25, ["ssl_key_alg", utf8Text]],
]);

const TOP_LEVEL: Known = new Map<number, [string, (bytes: Uint8Array) => unknown]>([
  [0x01, ["alpn", utf8Text]],
  [0x02, ["authority", utf8Text]],
  [0x03, ["crc32c", (bytes) => (bytes.length === 4 ? viewOf(bytes).getUint32(0) : undefined)]],
  [0x04, ["noop", () => undefined]],
  [0x05, ["unique_id", utf8Text]],
  [0x20, ["ssl", readSsl]],
  [0x30, ["netns", utf8Text]],
]);

/** Anyone may use these types, so they get a cloud's name only if they have its form. */
const CUSTOM: Known = new Map<number, [string, (bytes: Uint8Array) => unknown]>([
  // As text, since a JSON reader may round 64 bits.
  [
    0xe0,
    [
      "gcp_psc_connection_id",
      (bytes) => (bytes.length === 8 ? String(viewOf(bytes).getBigUint64(0)) : undefined),
    ],
  ],
  [0xea, ["aws_vpce_id", (bytes) => (bytes[0] === 1 ? utf8Text(bytes.subarray(1)) : undefined)]],
  [
    0xee,
    [
      "azure_link_id",
      (bytes) => (bytes[0] === 1 && bytes.length === 5 ? viewOf(bytes).getUint32(1, true) : undefined),
    ],
  ],
]);

/** The fields in these bytes, or else the offset of the one that runs past their end. */
export function readTlvs(bytes: Uint8Array, known: Known = TOP_LEVEL): Tlv[] | number {
  const tlvs: Tlv[] = [];
  for (let at = 0; at < bytes.length; ) {
    const end = at + 3 + (bytes[at + 1] ?? 0) * 256 + (bytes[at + 2] ?? 0);
    if (end > bytes.length) return at;
    const [type, content] = [bytes[at] as number, bytes.subarray(at + 3, end)];
    const [name, read] = known.get(type) ?? CUSTOM.get(type) ?? [];
    const value = read?.(content);
    const isNamed = known.has(type) || value !== undefined;
    tlvs.push({ type, ...(isNamed && { name, value }), value_base64: base64(content) });
    at = end;
  }
  return tlvs;
}

function readSsl(bytes: Uint8Array): object | undefined {
  const tlvs = readTlvs(bytes.subarray(5), WITHIN_SSL);
  if (bytes.length < 5 || typeof tlvs === "number") return undefined;
  const flags = bytes[0] as number;
  return {
    tls: (flags & 1) !== 0,
    certificate_in_connection: (flags & 2) !== 0,
    certificate_in_session: (flags & 4) !== 0,
    verify: viewOf(bytes).getUint32(1),
    tlvs,
  };
}
