import { BIN_NAME } from "@wirebin/core";
import type { Rate } from "../access/rate-limit.ts";
import type { Subnet } from "../access/trusted-proxies.ts";

/** How the text of a setting is read. */
export interface Kind<T> {
  /** Stands for the value in the help; a switch has none. */
  readonly placeholder?: string;
  /** Completes "expected …". */
  readonly expected: string;
  /** Its text never appears in an error. */
  readonly isSecret?: boolean;
  /** Splits a variable into several values. A flag of such a kind may be repeated. */
  readonly separator?: RegExp;
  /** Undefined if the text is not of this kind. */
  parse(text: string): T | undefined;
}

/** The longest that a timer can wait. */
const MAX_TIMER_MS = 2 ** 31 - 1;
const BYTE_UNITS = { "": 1, b: 1, kb: 1e3, mb: 1e6, gb: 1e9, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30 };
const TIME_UNITS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

function quantity(text: string, units: Record<string, number>, max: number): number | undefined {
  const [, digits, unit = ""] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
  const value = Math.round(Number(digits) * (units[unit] ?? Number.NaN));
  return value <= max ? value : undefined;
}

/** A whole number within bounds. */
export function integer(min: number, max: number): Kind<number> {
  return {
    placeholder: "N",
    expected: `${min} to ${max}`,
    parse: (text) =>
      /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
  };
}

/** A time, in milliseconds. `bare` is the unit of a number that has none. */
export function duration(bare: "ms" | "s", max: number = MAX_TIMER_MS): Kind<number> {
  const unit = bare === "s" ? "seconds" : "milliseconds";
  return {
    placeholder: bare === "s" ? "SECONDS" : "MS",
    expected: `${unit} or a time such as 500ms, 30s or 5m, up to ${Math.floor(max / TIME_UNITS.d)}d`,
    parse: (text) => quantity(text, { ...TIME_UNITS, "": TIME_UNITS[bare] }, max),
  };
}

/** A kind of number without 0, which might be taken to mean "no limit". */
export function positive(kind: Kind<number>): Kind<number> {
  return { ...kind, expected: `${kind.expected}, above 0`, parse: (text) => kind.parse(text) || undefined };
}

/** One of a few words. */
export function oneOf<const T extends string>(...words: T[]): Kind<T> {
  return {
    placeholder: words.join("|"),
    expected: words.join(" or "),
    parse: (text) => words.find((word) => word === text),
  };
}

/** Text of some form. */
export function matching(placeholder: string, pattern: RegExp, expected: string): Kind<string> {
  return { placeholder, expected, parse: (text) => (pattern.test(text) ? text : undefined) };
}

/** Several values, separated by commas. */
export function listOf<T>(kind: Kind<T>): Kind<T[]> {
  return {
    placeholder: `${kind.placeholder},…`,
    expected: `${kind.expected}, separated by commas`,
    parse(text) {
      const values = text.split(",").map((part) => kind.parse(part.trim()));
      return values.includes(undefined) ? undefined : (values as T[]);
    },
  };
}

export const file: Kind<string> = matching("FILE", /./, "the path of a file");

export const schemeSecret: Kind<[string, string][]> = {
  placeholder: "SCHEME=VALUE",
  expected: "the name of a security scheme, = and its secret",
  isSecret: true,
  separator: /,(?=[\w.-]+=[^=])/,
  parse(text) {
    const [, name, secret] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    return name && secret ? [[name, secret]] : undefined;
  },
};

export const declaredBin: Kind<[string, string][]> = {
  placeholder: "NAME:KEY",
  expected:
    "a name of letters, digits, dots, dashes and underscores, a colon, and a key in ASCII without spaces",
  isSecret: true,
  separator: /,/,
  parse(text) {
    const [, name = "", key] = /^([^:]+):([!-~]+)$/.exec(text) ?? [];
    return key && BIN_NAME.test(name) ? [[name, key]] : undefined;
  },
};

export const store: Kind<string> = {
  placeholder: "memory|URL",
  expected:
    "memory, or a URL such as redis://localhost:6379/0, whose path is a database's number, or sqlite:FILE",
  isSecret: true,
  parse(text) {
    // In `sqlite://bins.db` and `sqlite::memory:`, other tools' spellings, the file meant is unclear.
    if (text === "memory" || /^sqlite:(?!\/\/[^/]|:memory:$)./.test(text)) return text;
    if (!/^rediss?:\/\/[^/]/.test(text) || !URL.canParse(text)) return undefined;
    const { pathname, searchParams } = new URL(text);
    const isNumbered = /^(\/\d{0,9}\/?)?$/.test(pathname) && /^\d{0,9}$/.test(searchParams.get("db") ?? "");
    return isNumbered ? text : undefined;
  },
};

export const secret: Kind<string> = {
  ...matching("SECRET", /^[!-~]{1,512}$/, "up to 512 ASCII characters without spaces"),
  isSecret: true,
};

export const rate: Kind<Rate> = {
  placeholder: "N/TIME",
  expected: "a rate such as 100/10s",
  parse(text) {
    const [, count, digits, unit] = /^([1-9]\d*)\/([\d.]*)([a-z]+)$/.exec(text) ?? [];
    const windowMs = duration("s").parse(`${digits || 1}${unit}`);
    return windowMs ? { count: Number(count), windowMs } : undefined;
  },
};

export const subnet: Kind<Subnet> = {
  placeholder: "CIDR",
  expected: "networks such as 10.0.0.0/8",
  parse(text) {
    const [, address = "", digits] = /^([^/]+)(?:\/(\d+))?$/.exec(text) ?? [];
    const most = { 4: 32, 6: 128 }[process.getBuiltinModule("node:net").isIP(address)];
    const bits = Number(digits ?? most);
    return most && bits <= most ? { address, bits } : undefined;
  },
};

export const size: Kind<number> = {
  placeholder: "SIZE",
  expected: "bytes or a size such as 512KiB or 64MiB",
  parse: (text) =>
    /^\d+\.\d+$/.test(text) ? undefined : quantity(text, BYTE_UNITS, Number.MAX_SAFE_INTEGER),
};

export const toggle: Kind<boolean> = {
  expected: "true or false",
  parse: (text) =>
    /^(true|1|yes|on)$/i.test(text) ? true : /^(false|0|no|off)$/i.test(text) ? false : undefined,
};

export const host: Kind<string> = {
  placeholder: "HOST",
  expected: "an address or a host name",
  parse: (text) => /^\[?([\w.:%-]+)\]?$/.exec(text)?.[1],
};

export const pathPrefix: Kind<string> = {
  placeholder: "PATH",
  expected: "a path such as /debug",
  parse(text) {
    const path = `/${text}`.replace(/^\/\//, "/").replace(/\/$/, "");
    return /^(\/[\w~-][\w.~-]*)*$/.test(path) ? path : undefined;
  },
};

const origins: Kind<string[]> = listOf({
  expected: "",
  parse: (text) => /^([a-z][\w+.-]*:\/\/[^/\s*]+)\/?$/i.exec(text)?.[1]?.toLowerCase(),
});

export const corsOrigins: Kind<"*" | "off" | string[]> = {
  placeholder: "ORIGIN,…|off",
  expected: "*, off, or origins such as https://app.example",
  parse: (text) => (text === "*" || text === "off" ? text : origins.parse(text)),
};

export const webUrl: Kind<string> = {
  placeholder: "URL",
  expected: "a URL such as https://example.com/debug",
  // One that is refused may have a password or a token in it.
  isSecret: true,
  parse: (text) =>
    /^https?:\/\/[^/?#@\\\s]+(\/[\w~-][\w.~-]*)*\/?$/.test(text) && URL.canParse(text) ? text : undefined,
};
