// Numbers and strings that might fit some schemas, the most ordinary first. The caller tries each.
import { type Schema, unicodePattern } from "@wirebin/input";
import RandExp from "randexp";

/** How many variations are tried beyond those that are asked for. */
const SPARE = 8;
/** A pattern whose counts multiply to more than this is not tried. */
const MAX_PATTERN_SIZE = 100_000;

const day = (n: number): string => new Date(Date.UTC(2020, 0, 1 + n)).toISOString().slice(0, 10);
const suffix = (n: number): string => (n === 0 ? "" : String(n + 1));
const dateTime = (n: number): string => `${day(n)}T00:00:00Z`;
const time = (n: number): string => `${new Date(n * 1000).toISOString().slice(11, 19)}Z`;
const uri = (n: number): string => `https://example.com/${suffix(n)}`;
const email = (n: number): string => `user${suffix(n)}@example.com`;
const hostname = (n: number): string => `host${suffix(n)}.example.com`;

/** The n-th value of each format. Hosts and addresses are those that are reserved for documentation. */
const FORMATS: ReadonlyMap<unknown, (n: number) => string> = new Map(
  Object.entries({
    date: day,
    "date-time iso-date-time": dateTime,
    "time iso-time": time,
    duration: (n: number) => `P${n + 1}D`,
    "email idn-email": email,
    "hostname idn-hostname": hostname,
    ipv4: (n: number) => `192.0.2.${(n % 254) + 1}`,
    ipv6: (n: number) => `2001:db8::${(n + 1).toString(16)}`,
    uuid: (n: number) => `00000000-0000-4000-8000-${String(n + 1).padStart(12, "0")}`,
    "uri url iri uri-reference iri-reference uri-template": uri,
    "json-pointer": (n: number) => `/a${suffix(n)}`,
    "json-pointer-uri-fragment": (n: number) => `#/a${suffix(n)}`,
    "relative-json-pointer": (n: number) => String(n),
    "byte base64": (n: number) => btoa(`string${suffix(n)}`),
    "int32 int64 uint32 uint64 integer decimal number double float": (n: number) => String(n + 1),
  }).flatMap(([names, make]) => names.split(" ").map((name) => [name, make] as const)),
);

/** The tightest of the bounds that the schemas set with a keyword. */
export function bound(schemas: readonly Schema[], keyword: string): number {
  const values = schemas.map((schema) => schema[keyword]).filter((value) => typeof value === "number");
  return /^(min|exclusiveMin)/.test(keyword) ? Math.max(...values) : Math.min(...values);
}

/** `skip` is how many of them are taken already, as by the earlier items of a list without repeats. */
export function* numbers(schemas: readonly Schema[], isInteger: boolean, skip: number): Generator<number> {
  const low = Math.max(bound(schemas, "minimum"), bound(schemas, "exclusiveMinimum"));
  const high = Math.min(bound(schemas, "maximum"), bound(schemas, "exclusiveMaximum"));
  const steps = schemas.map(({ multipleOf }) => multipleOf).filter((step) => typeof step === "number");
  const step = [...new Set(steps)].reduce((product, each) => product * each, 1);
  // Not 0 if it can be helped, which a client may take for a missing id.
  const start = Math.min(Math.max(1, low), high);
  // Fifteen digits drop the error that multiplying by a fraction leaves.
  const multiple = (count: number): number =>
    (Number.isInteger(step) ? count * step : Number((count * step).toPrecision(15))) + 0;
  for (const direction of [1, -1])
    for (let n = direction === 1 ? skip : skip + 1; n < skip + SPARE; n++)
      yield multiple(Math.ceil(start / step) + direction * n);
  if (isInteger)
    for (const factor of [10, 100, 1000]) yield multiple(Math.ceil(start / step / factor + skip) * factor);
  else
    for (const value of [low + (high - low) / (skip + 2), start * (2 + skip), start + 0.5 + skip])
      if (Number.isFinite(value)) yield value;
}

/** None is longer than `room`. */
export function* strings(schemas: readonly Schema[], skip: number, room: number): Generator<string> {
  const least = Math.min(Math.max(0, bound(schemas, "minLength")), room);
  const most = Math.min(bound(schemas, "maxLength"), room);
  const format = schemas.map((schema) => FORMATS.get(schema.format)).find(Boolean);
  if (format) yield* [format(skip), format(skip).padStart(least, "a"), format(skip).padEnd(least, "a")];
  const tail = suffix(skip);
  yield "string".padEnd(least, "s").slice(0, Math.max(0, most - tail.length)) + tail;
  for (const { pattern } of schemas)
    if (typeof pattern === "string") yield* matching(pattern, least, most, skip);
  yield* ["a".repeat(Math.max(least, 1)), String(skip + 1).padStart(least, "0"), ""];
}

function* matching(pattern: string, least: number, most: number, skip: number): Generator<string> {
  const counts = [...pattern.matchAll(/\)\{(\d+)/g)].reduce(
    (product, [, count]) => product * Math.max(Number(count), 1),
    1,
  );
  const longest = Math.max(1, ...[...pattern.matchAll(/\{(\d+)/g)].map(([, count]) => Number(count)));
  if (counts * longest > MAX_PATTERN_SIZE) return;
  // The library does not know Unicode's classes, so one member stands for each of the usual ones.
  const source = unicodePattern(pattern).source.replace(
    /\\p\{(Lu|L|N)\w*\}/g,
    (_class, name: string) => ({ Lu: "A", L: "a" })[name] ?? "1",
  );
  // Stands in for chance, so that the same schema always gives the same text.
  let state = skip + 1;
  const next = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state;
  };
  for (let attempt = 0; attempt < 3 * SPARE; attempt++) {
    let text: string;
    try {
      const maker = new RandExp(source);
      const repeats = Math.max(least, 6);
      let draws = 0;
      maker.max = Math.min(attempt < SPARE ? repeats : 2 * repeats, most);
      maker.randInt = (from, to) => {
        // Nested repeats could go on for long, so past a limit each takes the least.
        if (++draws > MAX_PATTERN_SIZE) return from;
        return from + (next() % (Math.min(to - from, Math.max(128, least)) + 1));
      };
      text = maker.gen();
    } catch {
      // The library does not know all of today's syntax.
      return;
    }
    yield* [text, text.padEnd(least, text.at(-1) ?? "a").slice(0, most)];
  }
}
