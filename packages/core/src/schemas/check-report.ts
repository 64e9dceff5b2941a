import { type Static, Type } from "@sinclair/typebox";

const [Text, Count] = [Type.String(), Type.Integer()];

/** What `GET /constraints/report` gives. */
export const CheckReportSchema = Type.Object({
  passed: Count,
  failed: Count,
  unmatched: Count,
  operations: Type.Array(
    Type.Object({
      operation: Text,
      method: Text,
      path: Text,
      passed: Count,
      failed: Count,
      issues: Type.Array(Type.Object({ in: Text, path: Text, code: Text, count: Count })),
    }),
  ),
  never_called: Type.Array(Text),
});

export type CheckReport = Static<typeof CheckReportSchema>;
