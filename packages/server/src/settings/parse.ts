import { UnknownArgument } from "@wirebin/client/unknown-argument";
import { type NamedSetting, namedSettings, type Settings } from "./table.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

/** Each flag as it is typed, long and short. */
export function settingFlags(): string[] {
  return [...namedSettings().map(({ flag }) => flag), "-p"];
}

/** Reads each setting from its flag, else its variable, else its default. Throws a one-line error. */
export function parseSettings(args: readonly string[], env: Environment): Settings {
  const all = namedSettings();
  const flags = readFlags(args, all);
  const values = all.map((setting) => {
    const given = flags.get(setting);
    if (given) return [setting.key, parseAll(setting, setting.flag, given)];
    // An empty variable counts as unset, since compose files and charts often leave them so.
    const text = env[setting.variable] || setting.default;
    const { separator } = setting.kind;
    return [
      setting.key,
      text && parseAll(setting, setting.variable, separator ? text.split(separator) : [text]),
    ];
  });
  return Object.fromEntries(values) as Settings;
}

// Not `util.parseArgs`: its errors run to several lines, and differ between the runtimes.
function readFlags(args: readonly string[], all: readonly NamedSetting[]): Map<NamedSetting, string[]> {
  const flags = new Map<NamedSetting, string[]>();
  const rest = [...args];
  let previous: string | undefined;
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [, name = "", inline] = /^([^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
    const setting = all.find(({ flag }) => flag === (name === "-p" ? "--port" : name));
    if (!setting) throw new UnknownArgument(arg, previous);
    previous = name;
    const text = inline ?? (setting.kind.placeholder ? rest.shift() : "true");
    if (text === undefined || (inline === undefined && text.startsWith("--"))) {
      throw new Error(`${name}: expected ${setting.kind.expected}, got nothing`);
    }
    flags.set(setting, [...(flags.get(setting) ?? []), text]);
  }
  return flags;
}

/** Checks the texts given for a setting. `source` is what an error calls it. */
export function parseAll({ kind }: NamedSetting, source: string, texts: readonly string[]): unknown {
  const values = texts.map((text) => {
    const value = kind.parse(text);
    if (value !== undefined) return value;
    throw new Error(
      `${source}: expected ${kind.expected}${kind.isSecret ? "" : `, got ${JSON.stringify(text)}`}`,
    );
  });
  return kind.separator ? values.flat() : values.at(-1);
}
