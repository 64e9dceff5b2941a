/** Whether a media type is the one named, or in a range such as `image/*` or `application/*+json`. */
export function inRange(type: string, range: string): boolean {
  if (range === "*/*" || range === type) return true;
  const [start = "", end] = range.split("*");
  return end !== undefined && type.startsWith(start) && type.endsWith(end);
}
