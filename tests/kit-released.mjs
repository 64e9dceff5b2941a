// A program for the first release, with that release's habits. It has to keep working unchanged.
import { defineModule, endpoint, extractor, HttpError, json, serve, Type } from "wirebin";

let calls = 0;
const flaky = extractor({
  extract() {
    if (++calls % 2 === 1) throw new HttpError(503, "Busy");
    return calls;
  },
});

async function retry(_request, next) {
  const first = await next();
  return first.status === 503 ? next() : first;
}

async function censor(_request, next) {
  const reply = await next();
  if (reply.isJson) reply.body = reply.body.replaceAll("darn", "d__n");
  return reply;
}

const Seconds = Type.Transform(Type.Integer())
  .Decode((seconds) => new Date(seconds * 1000))
  .Encode((date) => Math.floor(date / 1000));

const endpoints = [
  endpoint({
    method: "POST",
    path: "/orders",
    kind: "write",
    roles: ["clerk"],
    guards: [(request) => request.header("x-user")],
    middleware: [retry],
    needs: { flaky },
    input: { params: Type.Object({ shop: Type.String() }), body: Type.Object({ item: Type.String() }) },
    output: Type.Object({ at: Seconds }),
    handle: ({ params, body }, { flaky }) => json({ ...params, ...body, attempt: flaky, at: 5000 }),
  }),
  endpoint({ path: "/reset/:key", meta: { secretPath: true, cors: false }, handle: () => json("done") }),
];

await serve({
  modules: [defineModule({ prefix: "/shops/:shop", endpoints })],
  middleware: [censor],
  checkOutput: true,
  description: "A shop",
});
