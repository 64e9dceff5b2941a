import { nearMiss } from "@wirebin/kit";
import { EXTRA_KEYS, type Extras } from "../extras.ts";
import { type SettingOptions, settingsFromOptions } from "../settings/options.ts";
import { SETTINGS, type Settings } from "../settings/table.ts";

/** Parts a program's options into checked settings and what it adds to the app. */
export function readOptions(
  options: SettingOptions & Extras,
  defaults: SettingOptions,
): { settings: Settings; extras: Extras } {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw new Error("options: expected an object");
  const others = Object.entries(options).filter(([key]) => !Object.hasOwn(SETTINGS, key));
  for (const [key] of others) {
    if (EXTRA_KEYS.includes(key)) continue;
    const meant = nearMiss(key, [...EXTRA_KEYS, ...Object.keys(SETTINGS)]);
    throw new Error(`${key}: no such option${meant ? `; did you mean ${meant}?` : ""}`);
  }
  return { settings: settingsFromOptions(options, defaults), extras: Object.fromEntries(others) };
}
