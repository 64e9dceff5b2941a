import {
  defineModule,
  endpoint,
  extractor,
  gateway,
  HttpError,
  json,
  type Middleware,
  type Module,
  type Pipe,
  provide,
  Type,
  token,
  using,
} from "wirebin";

// Providers: values that are made once, and that a test can replace.
export const settings = token<{ maxPageSize: number }>("settings");
export const store = token<string[]>("store");

const settingsModule = (maxPageSize: number): Module =>
  defineModule({
    name: "settings",
    global: true,
    providers: [provide(settings, { create: () => ({ maxPageSize }) })],
    exports: [settings],
  });

const storeModule = defineModule({
  name: "store",
  providers: [
    provide(store, {
      create: () => [],
      start: (notes) => notes.push("welcome"),
      stop: (notes) => console.error(`notes at stop: ${notes.length}`),
    }),
  ],
  exports: [store],
});

// Extractors: values that are worked out once per request, and that may reject it.
const user = extractor({
  extract({ request }) {
    const name = request.header("x-user");
    if (!name) throw new HttpError(401, "Send X-User");
    return { name, roles: name === "root" ? ["admin"] : [] };
  },
});

const page = extractor({
  // A rule that reads a provider.
  input: using({ settings }, ({ settings }) => ({
    query: Type.Object({ size: Type.Integer({ minimum: 1, maximum: settings.maxPageSize, default: 10 }) }),
  })),
  needs: { store },
  extract: ({ query }, { store }) => store.slice(0, query.size),
});

// A guard that builds on an extractor, and reads the endpoint's metadata.
const hasRole = extractor({
  needs: { user },
  extract({ request }, { user }) {
    const role = request.route?.meta.role;
    return typeof role !== "string" || user.roles.includes(role);
  },
});

const trimText: Pipe = (value, part) =>
  part === "body" && value instanceof Object && "text" in value && typeof value.text === "string"
    ? { ...value, text: value.text.trim() }
    : value;

export const timing: Middleware = async (_request, next) => {
  const started = Date.now();
  const reply = await next();
  reply.headers["server-timing"] = `app;dur=${Date.now() - started}`;
  return reply;
};

const list = endpoint({
  path: "/",
  summary: "Lists the notes",
  output: Type.Object({ notes: Type.Array(Type.String()) }),
  needs: { page },
  handle: (_context, { page }) => json({ notes: page }),
});

const add = endpoint({
  method: "POST",
  path: "/",
  summary: "Adds a note",
  input: { body: Type.Object({ text: Type.String({ minLength: 1 }) }) },
  pipes: [trimText],
  needs: { store, user },
  handle: ({ body }, { store, user }) =>
    json({ id: store.push(body.text) - 1, by: user.name }, { status: 201 }),
});

const replace = endpoint({
  method: "PUT",
  path: "/:id",
  summary: "Replaces a note from a form",
  meta: { role: "admin" },
  input: {
    params: Type.Object({ id: Type.Integer({ minimum: 0 }) }),
    headers: Type.Object({ "X-Request-Id": Type.Optional(Type.String({ format: "uuid" })) }),
    cookies: Type.Object({ dry_run: Type.Boolean({ default: false }) }),
    form: Type.Object({ text: Type.String() }),
  },
  needs: { store },
  handle({ params, headers, cookies, form }, { store }) {
    if (params.id >= store.length) throw new HttpError(404, "No such note");
    if (!cookies.dry_run) store[params.id] = form.text;
    return json({ id: params.id, request: headers["X-Request-Id"] });
  },
});

const live = gateway({
  path: "/live",
  summary: "Adds each message as a note",
  needs: { store, user },
  open: (socket, _context, { user }) => socket.send(`hello ${user.name}`),
  message: (socket, data, _context, { store }) => socket.send(`id ${store.push(String(data)) - 1}`),
});

/** A module with options is a function. */
export function notesModule(options: { maxPageSize: number }): Module {
  return defineModule({
    name: "notes",
    prefix: "/notes",
    imports: [settingsModule(options.maxPageSize), storeModule],
    guards: [hasRole],
    endpoints: [list, add, replace, live],
  });
}
