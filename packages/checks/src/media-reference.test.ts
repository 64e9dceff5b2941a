import { testApp } from "@wirebin/kit/fixtures";
import { expect, test } from "vitest";
import { checksModule } from "./index.ts";

test("a media type may be a reference, as in OpenAPI 3.2", async () => {
  const content = { "application/json": { $ref: "#/components/mediaTypes/Count" } };
  const contract = {
    openapi: "3.2.0",
    paths: {
      "/x": { post: { parameters: [{ name: "q", in: "query", content }], requestBody: { content } } },
    },
    components: { mediaTypes: { Count: { schema: { type: "integer" } } } },
  };
  const read = () => Buffer.from(JSON.stringify(contract));
  const { module } = await checksModule({ file: "api.json", read, secrets: new Map(), rejectStatus: 422 });
  const { json } = await testApp([module]).request("/check/x?q=true", { json: "1" });
  expect(json.issues.map((issue) => `${issue.in} ${issue.code}`)).toEqual(["query type", "body type"]);
});
