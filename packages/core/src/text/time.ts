let lastMs = Number.NaN;
let lastText = "";

/** A time in RFC 3339. The last is remembered, since under load many requests share a millisecond. */
export function isoTime(ms: number): string {
  if (ms !== lastMs) {
    lastText = new Date(ms).toISOString();
    lastMs = ms;
  }
  return lastText;
}
