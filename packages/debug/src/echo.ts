import { andThen, EchoSchema, echoReply } from "@wirebin/core";
import { clock, defineModule, type Endpoint, endpoint, limits, type Module } from "@wirebin/kit";
import { isSteered, steer } from "./steering.ts";

export const echo: Endpoint = endpoint({
  method: "ANY",
  path: ["/echo", "/echo/*"],
  summary: "The request, as it arrived",
  output: EchoSchema,
  policy: { answersPreflight: true },
  needs: { clock, limits },
  handle: ({ request }, { clock, limits }) => {
    const reply = echoReply(request, clock.now());
    return isSteered(request) ? andThen(reply, (ready) => steer(ready, request, clock, limits)) : reply;
  },
});

export const echoModule: Module = defineModule({ name: "echo", endpoints: [echo] });
