import { WireReader } from "../reader.ts";
import { bytesOf, split } from "./requests.ts";

/** All that a reader gives for this text. */
export function readAll(text, cuts = [], options = {}) {
  const reader = new WireReader({ maxBody: 1000, ...options });
  const reports = [];
  for (const piece of split(text, cuts)) {
    reader.push(bytesOf(piece));
    for (let next = reader.next(); next; next = reader.next()) reports.push(next);
  }
  return { reports, reader };
}
