// Settings as a program gives them: camelCase options, read by the same table as the flags.
import type { Kind } from "./kinds.ts";
import { parseAll } from "./parse.ts";
import { type NamedSetting, namedSettings, type SETTINGS, type Settings } from "./table.ts";

type OptionValue<S> = S extends { kind: Kind<infer T> }
  ? [T] extends [boolean]
    ? boolean
    : [T] extends [number]
      ? number | string
      : [T] extends [string]
        ? T
        : string | readonly string[]
  : never;

/** Each flag as an option. A number means what it would after the flag; a list stands for several values. */
export type SettingOptions = {
  readonly [K in keyof typeof SETTINGS]?: OptionValue<(typeof SETTINGS)[K]> | undefined;
};

/** Reads each setting from its option, else from `defaults`, else from the table. Reads no variable. */
export function settingsFromOptions(options: SettingOptions, defaults: SettingOptions): Settings {
  const values = namedSettings().map((setting) => {
    const key = setting.key as keyof SettingOptions;
    const value = options[key] ?? defaults[key] ?? setting.default;
    const texts = value === undefined ? [] : textsOf(setting, value);
    return [key, texts.length === 0 ? undefined : parseAll(setting, key, texts)];
  });
  return Object.fromEntries(values) as Settings;
}

function textsOf({ key, kind }: NamedSetting, value: unknown): string[] {
  const isSwitch = kind.placeholder === undefined;
  const isText = (each: unknown): boolean =>
    typeof each === "string" || typeof each === "number" || (isSwitch && typeof each === "boolean");
  if (isText(value)) return [String(value)];
  if (Array.isArray(value) && value.every(isText)) {
    if (kind.separator) return value.map(String);
    // An empty list is refused, not taken as unset: it could be meant to allow nothing.
    if (kind.placeholder?.includes(",…")) return [value.join(",")];
  }
  const got = Array.isArray(value) ? "a list" : `a value of type ${typeof value}`;
  throw new Error(`${key}: expected ${kind.expected}, got ${got}`);
}

/** Rewords an error from start-up, so that it names options in place of flags. */
export function namingOptions(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const keys = new Map(namedSettings().map(({ flag, key }) => [flag, key]));
  const message = error.message.replace(/(?<![\w/-])--[a-z-]+/g, (flag) => keys.get(flag) ?? flag);
  return message === error.message ? error : new Error(message, { cause: error });
}
