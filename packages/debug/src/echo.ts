import { andThen, describeRequest, EchoSchema, echoJson, jsonText } from "@wirebin/core";
import { clock, defineModule, type Endpoint, endpoint, limits, type Module } from "@wirebin/kit";
import { isSteered, steer } from "./steering.ts";

export const echo: Endpoint = endpoint({
  method: "ANY",
  path: ["/echo", "/echo/*"],
  summary: "The request, as it arrived",
  output: EchoSchema,
  policy: { answersPreflight: true },
  needs: { clock, limits },
  handle: ({ request }, { clock, limits }) =>
    andThen(describeRequest(request, clock.now()), (described) => {
      const reply = jsonText(echoJson(described));
      return isSteered(request) ? steer(reply, request, clock, limits) : reply;
    }),
});

export const echoModule: Module = defineModule({ name: "echo", endpoints: [echo] });
