// A user's TypeScript, compiled against the packed types with `declaration: true`. It is never run.
import {
  createApp,
  defineModule,
  endpoint,
  extractor,
  type Guard,
  gateway,
  HttpError,
  type HttpRequest,
  json,
  type Middleware,
  type Pipe,
  provide,
  type Reply,
  reply,
  rooms,
  type Static,
  serve,
  start,
  type TSchema,
  Type,
  token,
  using,
} from "wirebin";
import { wirebin } from "wirebin/fetch";

const handle = () => "ok";
const Id = Type.Object({ id: Type.Integer() });

// All that the package returns can be exported.
export const Day = Type.Transform(Type.String())
  .Decode((text) => new Date(text))
  .Encode((date) => date.toISOString());
export const Tree = Type.Recursive((self) =>
  Type.Object({
    at: Type.Optional(Day),
    kids: Type.Array(self),
    kind: Type.Union([Type.Literal(1), Type.Null()]),
  }),
);
export const limit = token<number>("limit");
export const sockets = rooms;
export const user = extractor({
  extract: ({ request }) => (request.header("x-user") ? { id: 1 } : new HttpError(401, "Who?")),
});
export const whole = extractor({ input: { params: Id }, needs: { rooms }, extract: (...all) => all });
export const provider = provide(limit, { create: () => 1 });
export const input = using({ limit }, ({ limit }) => ({
  query: Type.Object({ n: Type.Number({ maximum: limit }) }),
}));
export const one = endpoint({ path: "/:id", input: { params: Id }, handle: ({ params }) => params.id + 1 });
export const live = gateway({
  path: "/live",
  input,
  open: (socket, { query }) => socket.send(query.n.toFixed()),
});
export const module = defineModule({ name: "m", providers: [provider], endpoints: [one, live] });
export const app = createApp({ modules: [module] });
export const { request } = app;
export const answer = await app.request("/1");
export const { headers } = answer;
export const replies = [json(1), reply("a")];
export const { body } = reply("a");
export const { issues } = new HttpError(400, "No");
export const partsOf = (sent: HttpRequest) =>
  [sent.headers, sent.route, sent.route?.policy, sent.query, sent.mediaType] as const;
export const { guards, middleware, mapError, needs, policy, meta } = one;
export const ways = { serve, start, started: await start(), embedded: wirebin() };

// A name in `params` has to be in the path.
const Idd = Type.Object({ idd: Type.Integer() });
// @ts-expect-error
endpoint({ path: "/:id", input: { params: Idd }, handle });
// @ts-expect-error
endpoint({ path: ["/a/:id", "/b/:id/c"], input: { params: Idd }, handle });
// @ts-expect-error
endpoint({ path: "/files/*", input: { params: Idd }, handle });
// @ts-expect-error
endpoint({ path: "/:id", input: using({}, () => ({ params: Type.Partial(Idd) })), handle });
// @ts-expect-error
endpoint({ path: "/:id/:part", input: { params: Type.Intersect([Id, Idd]) }, handle });
// @ts-expect-error
gateway({ path: "/:id", input: { params: Idd } });

// Unless it may come from a module's prefix, or the compiler does not know the path.
const OrgAndId = Type.Object({ org: Type.String(), id: Type.Integer() });
endpoint({
  path: "/:id",
  input: { params: OrgAndId },
  handle: ({ params }) => params.org.length + params.id,
});
endpoint({ path: "/:id/*", input: { params: OrgAndId }, handle });
endpoint({ path: "/", input: { params: Id }, handle });
endpoint({ path: "/:id/:unread", input: { params: Id }, handle });
endpoint({ path: ["/", "/:id"], input: { params: Type.Partial(Id) }, handle });
endpoint({ path: "/files/*", input: { params: Type.Object({ "*": Type.String() }) }, handle });
endpoint({ path: "/:id", input: { params: Type.Record(Type.String(), Type.String()) }, handle });
export const at = (path: string | string[]) => endpoint({ path, input: { params: Idd }, handle });
export const under = (base: string) => endpoint({ path: `${base}/:id`, input: { params: Id }, handle });
export const put = <S extends TSchema>(body: S, save: (value: unknown) => Static<S>) =>
  endpoint({ path: "/:id", input: { params: Id, body }, handle: ({ params }) => json(save(params.id)) });
export const byId = <S extends TSchema>(id: S) =>
  endpoint({ path: "/:id", input: { params: Type.Object({ id }) }, handle });

// Each part with fields may be an intersection, a record, or a transform of one.
const Both = Type.Intersect([Id, Type.Object({ on: Day })]);
const Counts = Type.Record(Type.String(), Type.Integer());
const Total = Type.Transform(Counts)
  .Decode((counts) => Object.keys(counts).length)
  .Encode(() => ({}));
const Wrapped = Type.Transform(Both)
  .Decode((fields) => ({ fields }))
  .Encode(({ fields }) => fields);
endpoint({
  path: "/:id/:on",
  input: { params: Wrapped, query: Both, headers: Counts, cookies: Total, form: Wrapped },
  rules: { "query.id": (id) => (id > 0 ? undefined : "is too small") },
  handle: ({ params, query, headers, cookies, form }): (number | undefined)[] => [
    params.fields.id,
    query.on.getTime(),
    headers.any,
    cookies,
    form.fields.id,
  ],
});
// @ts-expect-error
endpoint({ path: "/", input: { query: Type.String() }, handle });
// @ts-expect-error
endpoint({ path: "/", input: { query: Day }, handle });

// Steps.
const refusing: Guard[] = [() => new HttpError(401, "No"), async () => json(1), () => new Response()];
const seeing: Pipe = (value, _part, sent) => (sent.method === "GET" ? value : {});
const fetching: Middleware<Reply | Response> = (sent, next) => (sent.query.own ? new Response() : next());
endpoint({
  path: "/",
  guards: [
    ...refusing,
    extractor({ needs: { user }, extract: (_context, { user }) => user.id > 0 || json(1) }),
  ],
  pipes: [seeing],
  middleware: [
    fetching,
    () => new Blob([]),
    using({ user }, ({ user }) => async (_sent, next) => ({ ...(await next()), status: user.id })),
  ],
  mapError: () => new Response(),
  handle,
});
provide(limit, { scope: "request", needs: { user }, create: ({ user }, sent) => user.id + sent.path.length });
// @ts-expect-error
provide(limit, { needs: { user }, create: () => 1 });

// Programs call their own steps too.
const passing: Middleware = (_sent, next) => next();
export const twice: Middleware = (sent, next) => passing(sent, async () => passing(sent, next));
export const piped = seeing({}, "body");
