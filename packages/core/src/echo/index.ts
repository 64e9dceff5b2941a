import { jsonText } from "../http/reply.ts";
import { type Endpoint, endpoint } from "../kit/endpoint.ts";
import { defineModule, type Module } from "../kit/module.ts";
import { clock, limits } from "../providers.ts";
import { describeRequest, echoJson } from "./describe.ts";
import { EchoSchema } from "./schema.ts";
import { isSteered, steer } from "./steering.ts";

export const echo: Endpoint = endpoint({
  method: "ANY",
  path: ["/echo", "/echo/*"],
  summary: "The request, as it arrived",
  output: EchoSchema,
  meta: { answersPreflight: true },
  needs: { clock, limits },
  handle: ({ request }, { clock, limits }) =>
    describeRequest(request, clock.now()).then((described) => {
      const made = jsonText(echoJson(described));
      return isSteered(request) ? steer(made, request, clock, limits) : made;
    }),
});

export const echoModule: Module = defineModule({ name: "echo", endpoints: [echo] });
