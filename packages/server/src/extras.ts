import type { AppOptions, Steps } from "@wirebin/kit";

/** What a program that uses the kit adds to the built-in endpoints. */
export type Extras = Steps & Partial<Pick<AppOptions, "modules" | "overrides" | "checkOutput">>;
