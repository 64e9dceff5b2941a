/** A map keyed by a sender's text: no name, not even `__proto__`, has a meaning of its own. */
export type Dict<T> = Record<string, T>;

/** Named values where a repeated name gives an array. */
export type MultiDict = Dict<string | string[]>;

// Like `Object.create(null)`, an instance inherits nothing. But V8 keeps those as hash tables, and filling
// and listing a dozen headers then takes 1.8 µs in place of 0.9. On Bun the two are level.
class Bare {}
Object.setPrototypeOf(Bare.prototype, null);
Reflect.deleteProperty(Bare.prototype, "constructor");

/** An empty `Dict`. */
export function dict<T>(): Dict<T> {
  return new Bare() as Dict<T>;
}

/** Adds a value, keeping those that the name has already. */
export function append<T>(into: Dict<T | T[]>, name: string, value: T): void {
  const known = into[name];
  if (known === undefined) into[name] = value;
  else if (Array.isArray(known)) known.push(value);
  else into[name] = [known, value];
}

/** The values of one name in a `MultiDict`, however many. */
export function valuesOf<T>(value: T | T[] | undefined): T[] {
  return value === undefined ? [] : Array.isArray(value) ? value : [value];
}
