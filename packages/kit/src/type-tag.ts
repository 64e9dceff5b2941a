/**
 * What the platform calls a value's type, such as `Response` or `Map`; `Object` for a program's own classes.
 * Unlike `instanceof`, this holds under Jest and with hosts that replace the globals.
 */
export function typeTag(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}
