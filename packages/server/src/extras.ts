import type { AppOptions, Steps } from "@wirebin/kit";

/** What a program that uses the kit adds to the built-in endpoints. */
export type Extras = Steps & Partial<Pick<AppOptions, "modules" | "overrides" | "checkOutput">>;

/** @internal Typed so that the compiler asks for each key that the kit gains. */
export const EXTRA_KEYS: readonly string[] = Object.keys({
  modules: true,
  middleware: true,
  guards: true,
  pipes: true,
  mapError: true,
  validation: true,
  overrides: true,
  checkOutput: true,
} satisfies Record<keyof Extras, true>);
