import { json } from "../http/reply.ts";
import { type Endpoint, endpoint } from "../kit/endpoint.ts";
import { defineModule, type Module } from "../kit/module.ts";
import { clock, limits } from "../providers.ts";
import { describeRequest } from "./describe.ts";
import { EchoSchema } from "./schema.ts";
import { isSteered, steer } from "./steering.ts";

export const echo: Endpoint = endpoint({
  method: "ANY",
  path: ["/echo", "/echo/*"],
  summary: "The request, as it arrived",
  output: EchoSchema,
  meta: { answersPreflight: true },
  needs: { clock, limits },
  async handle({ request }, { clock, limits }) {
    const made = json(await describeRequest(request, clock.now()));
    return isSteered(request) ? steer(made, request, clock, limits) : made;
  },
});

export const echoModule: Module = defineModule({ name: "echo", endpoints: [echo] });
