/** The ways in which a reply can be broken on purpose. */
export const FAULTS = [
  "reset",
  "close",
  "hang",
  "truncate",
  "cut-chunk",
  "bad-chunk",
  "bad-gzip",
  "slow-head",
  "garbage",
  "stale",
] as const;

export type Fault = (typeof FAULTS)[number];
