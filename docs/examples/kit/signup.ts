import { defineModule, endpoint, json, provide, serve, Type, token } from "wirebin";

const users = token<{ has(email: string): Promise<boolean>; add(email: string): void }>("users");

const Day = Type.Transform(Type.String({ format: "date" }))
  .Decode((text) => new Date(text))
  .Encode((date) => date.toISOString().slice(0, 10));

const Signup = Type.Object({
  email: Type.String({ format: "email", "x-wirebin-pipe": ["trim", "lowercase"] }),
  password: Type.String({ format: "password", minLength: 8 }),
  repeat: Type.String({ format: "password" }),
  born: Type.Union([Day, Type.Null()], { default: null }),
  terms: Type.Literal(true, { "x-wirebin-message": "must be accepted" }),
});

const signup = endpoint({
  method: "POST",
  path: "/signup",
  input: { body: Signup },
  needs: { users },
  rules: {
    "body.email": async (email, { users }) => ((await users.has(email)) ? "is taken" : undefined),
    body: ({ password, repeat }) =>
      password === repeat ? undefined : { repeat: "differs from the password" },
  },
  handle({ body }, { users }) {
    users.add(body.email);
    return json({ email: body.email, year: body.born?.getUTCFullYear() ?? null }, { status: 201 });
  },
});

const accounts = defineModule({
  name: "accounts",
  validation: {
    formats: ["json", "form", "yaml"],
    status: 422,
    errors: "nested",
    dropUnknown: true,
    emptyAsNull: true,
  },
  providers: [
    provide(users, {
      create() {
        const emails = new Set<string>();
        return { has: async (email) => emails.has(email), add: (email) => void emails.add(email) };
      },
    }),
  ],
  endpoints: [signup],
});

await serve({ modules: [accounts] });
