import { andThen, EchoSchema, echoReply, isSteered, readSteering, STEERING_DOCS, steer } from "@wirebin/core";
import { clock, defineModule, type Endpoint, endpoint, limits, type Module, stopping } from "@wirebin/kit";

export const echo: Endpoint = endpoint({
  method: "ANY",
  path: ["/echo", "/echo/*"],
  summary: "The request, as it arrived",
  parameterDocs: {
    ...STEERING_DOCS,
    query: { "*": "Any parameters, to see how they arrive", ...STEERING_DOCS.query },
  },
  output: EchoSchema,
  policy: { answersPreflight: true },
  needs: { clock, limits, stopping },
  handle: ({ request }, timing) => {
    const reply = echoReply(request, timing.clock.now());
    return isSteered(request)
      ? andThen(reply, (ready) => steer(ready, readSteering(request), request, timing))
      : reply;
  },
});

export const echoModule: Module = defineModule({ name: "echo", endpoints: [echo] });
