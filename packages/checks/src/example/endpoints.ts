import { Type } from "@sinclair/typebox";
import { ExampleRequestSchema, HttpError, json, OperationListSchema } from "@wirebin/core";
import { remembered } from "@wirebin/input";
import { type Endpoint, endpoint } from "@wirebin/kit";
import { Describer } from "../mock/describer.ts";
import { CHECK_PATHS } from "../paths.ts";
import type { Rules } from "../rules.ts";
import { exampleRequest } from "./request.ts";

/** What the index page needs to offer the operations. A large contract has thousands, so each example is made on demand. */
export function exampleEndpoints(current: () => Promise<Rules>): Endpoint[] {
  const describers = new WeakMap<Rules, Describer>();
  return [
    endpoint({
      path: CHECK_PATHS.operations,
      summary: "The contract's operations",
      output: OperationListSchema,
      async handle() {
        const operations = (await current()).operations.map(({ id, method, path, summary, tags = [] }) => ({
          operation: id,
          method,
          path,
          summary,
          tags,
        }));
        return json({ operations });
      },
    }),
    endpoint({
      path: CHECK_PATHS.example,
      summary: "An example request for one of the contract's operations",
      input: {
        query: Type.Object({
          method: Type.String({ description: "The operation's method" }),
          path: Type.String({ description: "Its path as the contract writes it, such as /orders/{id}" }),
        }),
      },
      output: ExampleRequestSchema,
      async handle({ query: { method, path } }) {
        const rules = await current();
        const operation = rules.operations.find((each) => each.method === method && each.path === path);
        if (!operation) throw new HttpError(404, `The contract has no operation ${method} ${path}`);
        const describer = remembered(describers, rules, () => new Describer(rules, "request"));
        return json(exampleRequest(operation, describer, rules.validator));
      },
    }),
  ];
}
