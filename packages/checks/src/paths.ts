/** Where the checks are served. This file loads nothing else, so a router can know them before a contract is read. */
export const CHECK_PATHS = {
  check: ["/check", "/check/*"],
  constraints: "/constraints",
  report: "/constraints/report",
  operations: "/_wirebin/contract/operations",
  example: "/_wirebin/contract/example",
} as const;
