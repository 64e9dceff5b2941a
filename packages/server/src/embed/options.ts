import type { Extras } from "../extras.ts";
import { type SettingOptions, settingsFromOptions } from "../settings/options.ts";
import { SETTINGS, type Settings } from "../settings/table.ts";

/** Typed so that the compiler asks for each key that the kit gains. */
const EXTRA_KEYS: Record<keyof Extras, true> = {
  modules: true,
  middleware: true,
  guards: true,
  pipes: true,
  mapError: true,
  validation: true,
  overrides: true,
  checkOutput: true,
};

/** Parts a program's options into checked settings and what it adds to the app. */
export function readOptions(
  options: SettingOptions & Extras,
  defaults: SettingOptions,
): { settings: Settings; extras: Extras } {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw new Error("options: expected an object");
  const others = Object.entries(options).filter(([key]) => !Object.hasOwn(SETTINGS, key));
  for (const [key] of others) if (!Object.hasOwn(EXTRA_KEYS, key)) throw new Error(`${key}: no such option`);
  return { settings: settingsFromOptions(options, defaults), extras: Object.fromEntries(others) };
}
