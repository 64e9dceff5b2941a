import { type Static, Type } from "@sinclair/typebox";

const Text = Type.String();

/** What `GET /_wirebin/contract/operations` gives. */
export const OperationListSchema = Type.Object({
  operations: Type.Array(
    Type.Object({
      operation: Text,
      method: Text,
      path: Text,
      summary: Type.Optional(Text),
      tags: Type.Array(Text),
    }),
  ),
});
export type OperationList = Static<typeof OperationListSchema>;

/** What `GET /_wirebin/contract/example` gives. */
export const ExampleRequestSchema = Type.Object({
  path: Type.String({ description: "The path template, to go below /check or the mock port" }),
  parameters: Type.Array(
    Type.Object({
      name: Text,
      in: Type.Union([
        Type.Literal("path"),
        Type.Literal("query"),
        Type.Literal("header"),
        Type.Literal("cookie"),
      ]),
      required: Type.Boolean(),
      description: Type.Optional(Text),
      example: Text,
      is_query: Type.Optional(
        Type.Boolean({ description: "The example is a piece of a query, such as a=1&a=2" }),
      ),
      scheme: Type.Optional(Type.String({ description: "For a credential: apiKey, basic, bearer or jwt" })),
    }),
  ),
  body: Type.Optional(
    Type.Object({
      content_type: Text,
      text: Type.Optional(Type.String({ description: "Missing for a binary format" })),
    }),
  ),
});
export type ExampleRequest = Static<typeof ExampleRequestSchema>;
export type ExampleParameter = ExampleRequest["parameters"][number];
