import { base64 } from "@wirebin/core";
import { NEXT_REQUEST } from "./head.ts";
import { type Input, type Reading, Refusal } from "./input.ts";
import { readTlvs, type Tlv } from "./proxy-tlvs.ts";

/** What a load balancer said about the connection. The addresses are missing if it gave none. */
export interface ProxyHeader {
  readonly version: 1 | 2;
  readonly command: "PROXY" | "LOCAL";
  readonly protocol: string;
  readonly source_ip?: string;
  readonly source_port?: number;
  readonly destination_ip?: string;
  readonly destination_port?: number;
  readonly tlvs?: readonly Tlv[];
  readonly raw_base64: string;
}

const V2_LOCAL = 0x20;
const V2_PROXY = 0x21;
const V2_SIGNATURE = "\r\n\r\n\0\r\nQUIT\n";
const MAX_V1_LENGTH = 107;
/** The length of the addresses and ports, by address family. */
const ADDRESS_BYTES = [0, 12, 36, 216];

/** Reads a PROXY protocol header, if the connection starts with one. */
export function* readProxyHeader(input: Input): Reading<ProxyHeader | undefined> {
  const awaited =
    (yield* input.byteAt(0, NEXT_REQUEST)) === 0x0d ? NEXT_REQUEST : "the end of the request line";
  if (yield* input.startsWith(V2_SIGNATURE, awaited)) return yield* readVersion2(input);
  const isVersion1 =
    (yield* input.startsWith("PROXY TCP", awaited)) || (yield* input.startsWith("PROXY UNKNOWN", awaited));
  return isVersion1 ? yield* readVersion1(input) : undefined;
}

function* readVersion1(input: Input): Reading<ProxyHeader> {
  const text = (yield* input.line(MAX_V1_LENGTH, "the end of the PROXY line"))?.text ?? "";
  const header = { version: 1, command: "PROXY", protocol: "UNKNOWN" } as const;
  const raw_base64 = base64(input.slice(0, input.offset));
  if (text.startsWith("PROXY UNKNOWN")) return { ...header, raw_base64 };
  const [, protocol, source_ip, destination_ip, from, to] =
    /^PROXY (TCP[46]) ([\da-fA-F:.]+) ([\da-fA-F:.]+) (\d+) (\d+)$/.exec(text) ?? [];
  const [source_port, destination_port] = [Number(from), Number(to)];
  if (!protocol || Math.max(source_port, destination_port) > 65535)
    throw new Refusal(400, "The PROXY v1 line is malformed", 0);
  return { ...header, protocol, source_ip, source_port, destination_ip, destination_port, raw_base64 };
}

function* readVersion2(input: Input): Reading<ProxyHeader> {
  const fixed = yield* input.take(16, "bytes of the PROXY header");
  const [command = 0, kind = 0] = fixed.subarray(12);
  const [family, length] = [kind >> 4, word(fixed, 14)];
  if (command === V2_LOCAL) {
    // The specification has a receiver ignore the family and skip the block, whatever they hold.
    yield* input.take(length, "bytes of the PROXY header's addresses");
    const raw_base64 = base64(input.slice(0, input.offset));
    return { version: 2, command: "LOCAL", protocol: "UNKNOWN", tlvs: [], raw_base64 };
  }
  const addressBytes = ADDRESS_BYTES[family];
  if (command !== V2_PROXY || addressBytes === undefined || length < addressBytes) {
    throw new Refusal(400, "The PROXY v2 header is malformed", 12);
  }
  const rest = yield* input.take(length, "bytes of the PROXY header's addresses");
  const tlvs = readTlvs(rest.subarray(addressBytes));
  // With an unspecified family the block may be addresses of an unknown kind, which are skipped.
  if (typeof tlvs === "number" && family !== 0)
    throw new Refusal(400, "A field of the PROXY v2 header runs past its end", 16 + addressBytes + tlvs);
  const transport = (kind & 15) === 2 ? "UDP" : "TCP";
  const size = (addressBytes - 4) / 2;
  return {
    version: 2,
    command: "PROXY",
    protocol: ["UNKNOWN", `${transport}4`, `${transport}6`, "UNIX"][family] as string,
    ...((size === 4 || size === 16) && {
      source_ip: address(rest.subarray(0, size)),
      source_port: word(rest, 2 * size),
      destination_ip: address(rest.subarray(size, 2 * size)),
      destination_port: word(rest, 2 * size + 2),
    }),
    tlvs: typeof tlvs === "number" ? [] : tlvs,
    raw_base64: base64(input.slice(0, input.offset)),
  };
}

function word(bytes: Uint8Array, at: number): number {
  return (bytes[at] ?? 0) * 256 + (bytes[at + 1] ?? 0);
}

function address(bytes: Uint8Array): string {
  if (bytes.length === 4) return bytes.join(".");
  const groups = Array.from({ length: 8 }, (_group, index) => word(bytes, 2 * index).toString(16));
  // The URL parser writes the short form.
  return new URL(`http://[${groups.join(":")}]`).hostname.slice(1, -1);
}
