import { Type } from "@sinclair/typebox";
import { FAULTS, faultReply, faultSchema } from "@wirebin/core";
import { clock, type Endpoint, endpoint, limits, stopping } from "@wirebin/kit";

export const fault: Endpoint = endpoint({
  method: "ANY",
  path: "/fault/:kind",
  summary: "Breaks the reply or the connection on purpose",
  parameterDocs: { examples: { kind: "reset" } },
  input: { params: Type.Object({ kind: faultSchema(FAULTS.join(", ")) }) },
  policy: { yieldsToUser: true },
  needs: { clock, limits, stopping },
  handle: ({ request, params }, timing) => faultReply(request, params.kind, timing),
});
