import { generateKeyPairSync, sign } from "node:crypto";

/** One DER value. */
function der(tag: number, ...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  const { length } = content;
  const header = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...header]), content]);
}

const hex = (digits: string): Buffer => Buffer.from(digits, "hex");
const sequence = (...parts: Uint8Array[]): Buffer => der(0x30, ...parts);

export interface Identity {
  readonly name: string;
  readonly cert: string;
  readonly key: string;
}

interface Wanted {
  readonly name: string;
  /** Without one, the certificate signs itself. */
  readonly issuer?: Identity;
  readonly isAuthority?: boolean;
  readonly uri?: string;
  readonly dns?: string;
  /** As `YYMMDDhhmmssZ`. */
  readonly validTo?: string;
}

const commonName = (name: string): Buffer =>
  sequence(der(0x31, sequence(der(6, hex("550403")), der(0x0c, Buffer.from(name)))));

/** A self-signed certificate for 127.0.0.1. */
export function selfSigned(): Identity {
  return certificate({ name: "wirebin test" });
}

/** A certificate for 127.0.0.1. Node cannot make one, and a key in the repository would be public. */
export function certificate({
  name,
  issuer,
  isAuthority,
  uri,
  dns,
  validTo = "491231235959Z",
}: Wanted): Identity {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const ecdsaWithSha256 = sequence(der(6, hex("2a8648ce3d040302")));
  const validity = sequence(der(0x17, Buffer.from("200101000000Z")), der(0x17, Buffer.from(validTo)));
  const names = [der(0x87, hex("7f000001")), ...(uri ? [der(0x86, Buffer.from(uri))] : [])];
  if (dns) names.push(der(0x82, Buffer.from(dns)));
  const extensions = [sequence(der(6, hex("551d11")), der(4, sequence(...names)))];
  if (isAuthority) extensions.push(sequence(der(6, hex("551d13")), der(4, sequence(der(1, hex("ff"))))));
  const signed = sequence(
    der(0xa0, der(2, hex("02"))),
    der(2, hex("01")),
    ecdsaWithSha256,
    commonName(issuer?.name ?? name),
    validity,
    commonName(name),
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(...extensions)),
  );
  const whole = sequence(
    signed,
    ecdsaWithSha256,
    der(3, hex("00"), sign("sha256", signed, issuer?.key ?? privateKey)),
  );
  return {
    name,
    cert: `-----BEGIN CERTIFICATE-----\n${whole.toString("base64").replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`,
    key: String(privateKey.export({ type: "pkcs8", format: "pem" })),
  };
}
