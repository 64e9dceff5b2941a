import type { AsSent } from "../http/incoming.ts";
import type { Echo } from "./schema.ts";

/** The wire warnings for what the echo's own fields smooth over. */
const SMOOTHED_OVER = ["byte_order_mark", "folded_line", "space_before_colon", "transfer_coding"];

/** Adds to an echo all that an exact engine knows. Its warnings come before the echo's own. */
export function withAsSent(echo: Echo, { warnings: ofWire, ...fields }: AsSent): Echo {
  const warnings = [...ofWire, ...(echo.warnings ?? []).filter(({ code }) => !SMOOTHED_OVER.includes(code))];
  return Object.assign(echo, fields, warnings.length > 0 ? { warnings } : undefined);
}

/** Adds just what an echo would otherwise keep quiet about. */
export function withOddities(echo: Echo, { warnings: ofWire, trailers }: AsSent): Echo {
  const warnings = [...ofWire.filter(({ code }) => SMOOTHED_OVER.includes(code)), ...(echo.warnings ?? [])];
  return Object.assign(echo, trailers.length > 0 && { trailers }, warnings.length > 0 && { warnings });
}
