import { json } from "../http/reply.ts";
import { type Endpoint, endpoint } from "../kit/endpoint.ts";
import { defineModule, type Module } from "../kit/module.ts";
import { clock } from "../providers.ts";
import { describeRequest } from "./describe.ts";
import { EchoSchema } from "./schema.ts";

export const echo: Endpoint = endpoint({
  method: "ANY",
  path: ["/echo", "/echo/*"],
  summary: "The request, as it arrived",
  output: EchoSchema,
  meta: { answersPreflight: true },
  needs: { clock },
  handle: async ({ request }, { clock }) => json(await describeRequest(request, clock.now())),
});

export const echoModule: Module = defineModule({ name: "echo", endpoints: [echo] });
