// The options of each kind of declaration. They are typed so that the compiler asks for each one that is added.
import type { Policy } from "@wirebin/core";
import type { Endpoint, Extractor, Steps } from "./endpoint.ts";
import type { Gateway } from "./gateway.ts";
import type { Module } from "./module.ts";
import type { None, Provider } from "./token.ts";

type Names<T> = Record<keyof T, true>;

const STEPS: Names<Steps> = { middleware: true, guards: true, pipes: true, mapError: true, validation: true };
const ROUTED: Names<Endpoint | Gateway<None, None>> = {
  ...STEPS,
  path: true,
  summary: true,
  input: true,
  rules: true,
  parameterDocs: true,
  meta: true,
  policy: true,
  needs: true,
};

function namesOf<T>(names: Names<T>): readonly string[] {
  return Object.keys(names);
}

export const OPTIONS = {
  endpoint: namesOf<Endpoint>({ ...ROUTED, method: true, output: true, produces: true, handle: true }),
  gateway: namesOf<Gateway<None, None>>({
    ...ROUTED,
    protocol: true,
    open: true,
    message: true,
    close: true,
  }),
  extractor: namesOf<Omit<Extractor<unknown>, "yields">>({
    kind: true,
    input: true,
    rules: true,
    needs: true,
    extract: true,
  }),
  module: namesOf<Module>({
    ...STEPS,
    name: true,
    prefix: true,
    imports: true,
    providers: true,
    exports: true,
    global: true,
    endpoints: true,
  }),
  provider: namesOf<Provider>({
    token: true,
    needs: true,
    scope: true,
    create: true,
    start: true,
    stop: true,
  }),
  policy: namesOf<Policy>({
    isOpen: true,
    cors: true,
    secretPath: true,
    secretBody: true,
    hasOwnCredential: true,
    answersPreflight: true,
    answersOptions: true,
    seesRefusals: true,
    metricsRoute: true,
    banner: true,
    yieldsToUser: true,
    isMeant: true,
  }),
};
