import { type Static, Type } from "@sinclair/typebox";
import { IssueSchema } from "../http/errors.ts";
import { faultSchema } from "../http/fault.ts";
import { SignatureSchema, VerifySchema } from "./signatures.ts";

/** What a bin may be called. */
export const BIN_NAME: RegExp = /^[A-Za-z0-9][\w.-]{0,63}$/;

/** What the secret of a sender URL starts with, so that a log can tell it wherever it turns up. */
export const SENDER_SECRET_PREFIX = "wbsend";
/** Also matches one that is cut short or mistyped. */
export const SENDER_SECRET: RegExp = new RegExp(`${SENDER_SECRET_PREFIX}[0-9a-z]{8,64}`, "gi");

export function hideSenderSecrets(text: string): string {
  return text.replace(SENDER_SECRET, "[token]");
}

const HeaderValue = Type.String({ maxLength: 1024 });

const ReplySchema = Type.Object(
  {
    status: Type.Integer({ minimum: 200, maximum: 599 }),
    headers: Type.Object({}, { additionalProperties: Type.Union([HeaderValue, Type.Array(HeaderValue)]) }),
    body: Type.Union([Type.String({ maxLength: 65_536 }), Type.Null()], {
      description: "Null answers with {id}",
    }),
    delay_ms: Type.Integer({ minimum: 0 }),
    fault: Type.Optional(
      Type.Union([...faultSchema("").anyOf, Type.Null()], {
        description: "Acted out in place of the reply. Null removes it",
      }),
    ),
  },
  { additionalProperties: false },
);

export type BinReply = Static<typeof ReplySchema>;

/** Given in turn, the last one repeating. */
export const RepliesSchema = Type.Array(Type.Partial(ReplySchema), { minItems: 1, maxItems: 20 });

export const DEFAULT_REPLY: BinReply = { status: 200, headers: {}, body: null, delay_ms: 0 };

const choices = (field: "scheme" | "algorithm" | "encoding"): string =>
  VerifySchema.properties[field].anyOf.map((choice) => choice.const).join(", ");

const VerifyChangeSchema = Type.Object(
  {
    ...VerifySchema.properties,
    // A change may leave it out, and the bin's then stays.
    secret: Type.Optional(VerifySchema.properties.secret),
  },
  { additionalProperties: false },
);

// These have messages of their own, which say what a whole setting looks like.
const SettingsSchema = Type.Partial(
  Type.Object({
    verify: Type.Union([VerifyChangeSchema, Type.Null()], {
      description: "Checks each request's signature. Null removes it",
      // Keeps an issue from quoting any part of it.
      writeOnly: true,
      "x-wirebin-message":
        `expected null, or a scheme (${choices("scheme")}) and a secret of 1 to 1024 characters; ` +
        `hmac also takes header, algorithm (${choices("algorithm")}), encoding (${choices("encoding")}), prefix, timestamp_header and template`,
    }),
    check: Type.Union([Type.String({ minLength: 1, maxLength: 1024 }), Type.Null()], {
      description: "The operationId or webhook of --contract to check each request against. Null removes it",
      "x-wirebin-message": "expected null, or the name of an operation or webhook",
    }),
    answer_challenges: Type.Union([Type.Boolean(), Type.Null()], {
      description: "Answers the handshakes of Slack, Meta, Microsoft Graph and CloudEvents",
      "x-wirebin-message": "expected true, false or null",
    }),
    replies: Type.Union([RepliesSchema, Type.Null()], {
      description: "Given in turn in place of reply, the last one repeating. Null removes them",
      "x-wirebin-message":
        "expected null, or 1 to 20 replies, each with any of status (200 to 599), headers (texts of up to 1024 " +
        "characters), body (a text of up to 65536, or null), delay_ms (0 or more) and fault (a fault's name)",
    }),
  }),
);

export type BinSettingsChange = Static<typeof SettingsSchema>;

export const NewBinSchema = Type.Object(
  {
    name: Type.Optional(Type.String({ pattern: BIN_NAME.source })),
    reply: Type.Optional(Type.Partial(ReplySchema)),
    ...SettingsSchema.properties,
  },
  { additionalProperties: false, default: {} },
);

export const ChangeSchema = Type.Object(
  { reply: Type.Optional(Type.Partial(ReplySchema)), ...SettingsSchema.properties },
  {
    additionalProperties: false,
    minProperties: 1,
    "x-wirebin-message": { minProperties: "expected reply, or a setting to change" },
  },
);

const Text = Type.String();

export const RefusalsSchema = Type.Object({
  count: Type.Integer(),
  last: Type.Object({ status: Type.Integer(), cause: Text, timestamp: Text }),
});

/** The requests that were sent to a bin and refused. */
export type Refusals = Static<typeof RefusalsSchema>;

/** What a capture has besides the echo. One that version 0.1.0 stored has none of it. */
export const OutcomeSchema = Type.Partial(
  Type.Object({
    sub_path: Type.String({ description: "What follows the bin's URL in the path, as sent" }),
    reply_status: Type.Union([Type.Integer(), Type.Null()], {
      description: "Null if a fault sent no status",
    }),
    reply_fault: Text,
    challenge: Type.String({ description: "The handshake that the bin answered" }),
    signature: SignatureSchema,
    check: Type.Object({
      name: Text,
      valid: Type.Boolean(),
      issues: Type.Array(IssueSchema),
    }),
  }),
);

export type Outcome = Static<typeof OutcomeSchema>;

export const BinSchema = Type.Object({
  id: Text,
  url: Text,
  sender_url: Type.Optional(Type.String({ description: "Under --token: takes requests without the token" })),
  reply: ReplySchema,
  replies: Type.Optional(Type.Array(ReplySchema)),
  verify: Type.Optional(
    Type.Object({ scheme: Text }, { additionalProperties: true, description: "Without its secret" }),
  ),
  check: Type.Optional(Text),
  answer_challenges: Type.Optional(Type.Literal(true)),
  expires_at: Text,
  refused: Type.Optional(RefusalsSchema),
});
export const CreatedSchema = Type.Object({ ...BinSchema.properties, key: Text, page: Text });
