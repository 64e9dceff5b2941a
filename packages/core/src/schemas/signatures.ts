import { type Static, Type } from "@sinclair/typebox";

const oneOf = <const T extends string>(values: readonly T[], description: string) =>
  Type.Union(
    values.map((value) => Type.Literal(value)),
    { description },
  );

const Scheme = oneOf(
  ["github", "stripe", "slack", "shopify", "twilio", "standard", "hmac"],
  "standard is Standard Webhooks and Svix",
);

/** How a bin verifies signatures. One object rather than a union, so that an error can name the field. */
export const VerifySchema = Type.Object(
  {
    scheme: Scheme,
    secret: Type.String({ minLength: 1, maxLength: 1024, description: "Never shown again" }),
    header: Type.Optional(Type.String({ maxLength: 128, description: "For hmac: where the signature is" })),
    algorithm: Type.Optional(oneOf(["md5", "sha1", "sha256", "sha384", "sha512"], "For hmac")),
    encoding: Type.Optional(oneOf(["hex", "base64", "base64url"], "For hmac")),
    prefix: Type.Optional(
      Type.String({ maxLength: 64, description: "For hmac: what precedes the signature, such as sha256=" }),
    ),
    timestamp_header: Type.Optional(
      Type.String({ maxLength: 128, description: "For hmac: where the timestamp is" }),
    ),
    template: Type.Optional(
      Type.String({ maxLength: 128, description: "For hmac: what is signed, such as v0:{timestamp}:{body}" }),
    ),
  },
  { additionalProperties: false },
);

export type Verify = Static<typeof VerifySchema>;

/** The verdict on a capture's signature. */
export const SignatureSchema = Type.Object(
  {
    scheme: Scheme,
    valid: Type.Union([Type.Boolean(), Type.Null()], { description: "Null if it was not checked" }),
    cause: Type.Optional(
      oneOf(
        [
          "missing_header",
          "malformed_header",
          "secret_whitespace",
          "secret_decoded",
          "secret_not_decoded",
          "secret_prefix",
          "wrong_encoding",
          "wrong_algorithm",
          "body_reserialized",
          "body_compressed",
          "body_newline",
          "body_differs",
          "timestamp_too_old",
          "timestamp_in_future",
          "timestamp_in_milliseconds",
          "url_differs",
          "secret_or_body_differs",
          "body_unreadable",
          "url_unknown",
          "asymmetric_signature",
        ],
        "Why it is not valid, or could not be judged",
      ),
    ),
    message: Type.Optional(Type.String()),
    signed: Type.Optional(Type.String({ description: "What the signature has to cover, in outline" })),
  },
  { additionalProperties: false },
);

export type Signature = Static<typeof SignatureSchema>;
