// The keys that a sender may have made of the same secret. No message may quote any part of it.
import { base64, type Signature, utf8Bytes, type Verify } from "@wirebin/core";
import { decodeBase64, decodeHex } from "./encodings.ts";
import { keyOf, withoutSecretPrefix } from "./schemes.ts";

export interface OtherKey {
  readonly cause: NonNullable<Signature["cause"]>;
  readonly message: string;
  /** Undefined if the secret does not allow this mistake. */
  readonly key: Uint8Array | undefined;
}

const PADDINGS = [
  ["", "\n", "a newline after it"],
  ["", "\r\n", "a CRLF after it"],
  ["", "\r", "a carriage return after it"],
  ["", " ", "a blank after it"],
  ["", "\t", "a tab after it"],
  [" ", "", "a blank before it"],
  ["\n", "", "a newline before it"],
  [" ", " ", "blanks around it"],
  [" ", "\n", "a blank before it and a newline after it"],
] as const;

export function* otherKeys({ scheme, secret }: Verify): Generator<OtherKey> {
  const trimmed = secret.trim();
  const bare = withoutSecretPrefix(trimmed);
  if (trimmed !== secret && scheme !== "standard") {
    const message = "The bin's secret has blanks or a newline around it, and the sender's has not";
    yield { cause: "secret_whitespace", message, key: keyOf(scheme, trimmed) };
  }
  if (scheme === "standard") {
    const message =
      "The sender used the secret's text as the key. The key is the Base64 after whsec_, decoded";
    for (const text of [bare, `whsec_${bare}`])
      yield { cause: "secret_not_decoded", message, key: utf8Bytes(text) };
    return;
  }
  for (const [before, after, words] of PADDINGS) {
    const message = `The sender's secret has ${words}`;
    yield { cause: "secret_whitespace", message, key: utf8Bytes(before + trimmed + after) };
  }
  const decoded = (from: string): string =>
    `The sender decoded the secret from ${from}. This scheme uses its text as the key`;
  yield { cause: "secret_decoded", message: decoded("Base64"), key: decodeBase64(bare) };
  yield { cause: "secret_decoded", message: decoded("hex"), key: decodeHex(bare) };
  yield {
    cause: "secret_not_decoded",
    message: "The sender's secret is the bin's in Base64, and was not decoded",
    key: utf8Bytes(base64(utf8Bytes(trimmed))),
  };
  yield {
    cause: "secret_prefix",
    message: "Only one of the two secrets starts with whsec_, which in this scheme is part of the key",
    key: utf8Bytes(bare === trimmed ? `whsec_${bare}` : bare),
  };
}
