import { type Static, Type } from "@sinclair/typebox";
import { faultSchema } from "../http/fault.ts";

/** What a bin may be called. */
export const BIN_NAME: RegExp = /^[A-Za-z0-9][\w.-]{0,63}$/;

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

export const DEFAULT_REPLY: BinReply = { status: 200, headers: {}, body: null, delay_ms: 0 };

export const NewBinSchema = Type.Object(
  {
    name: Type.Optional(Type.String({ pattern: BIN_NAME.source })),
    reply: Type.Optional(Type.Partial(ReplySchema)),
  },
  { additionalProperties: false, default: {} },
);

export const ChangeSchema = Type.Object(
  { reply: Type.Partial(ReplySchema) },
  { additionalProperties: false },
);

const Text = Type.String();

export const RefusalsSchema = Type.Object({
  count: Type.Integer(),
  last: Type.Object({ status: Type.Integer(), cause: Text, timestamp: Text }),
});

/** The requests that were sent to a bin and refused. */
export type Refusals = Static<typeof RefusalsSchema>;

export const BinSchema = Type.Object({
  id: Text,
  url: Text,
  reply: ReplySchema,
  expires_at: Text,
  refused: Type.Optional(RefusalsSchema),
});
export const CreatedSchema = Type.Object({ ...BinSchema.properties, key: Text, page: Text });
