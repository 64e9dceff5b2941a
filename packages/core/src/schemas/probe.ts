// What `wirebin probe` and the server's end of it say to each other. The two may be of different releases.
import { type Static, Type } from "@sinclair/typebox";

/** A request goes to `PROBE_PATH/NONCE/ACTION/AMOUNT`. All is in the path, since a proxy may drop the rest. */
export const PROBE_PATH = "/_wirebin/probe";

export const PROBE_ACTIONS = [
  "report",
  "wait",
  "headers",
  "redirect",
  "error",
  "private",
  "text",
  "long-head",
  "events",
  "heartbeat",
  "cut",
  "break",
  "arrivals",
] as const;

export type ProbeAction = (typeof PROBE_ACTIONS)[number];

/** The types that the action `text` can give, by their place in this list. */
export const PROBE_TEXT_TYPES = ["text/html", "application/json", "text/plain"] as const;
/** An event stream starts with the first, and is whole once it has the last. */
export const PROBE_EVENTS = { first: "data: first\n\n", last: "data: last\n\n" } as const;

const Text = Type.String();
const Lines = Type.Array(Type.Array(Text, { minItems: 2, maxItems: 2 }));

const ServerSchema = Type.Object({
  /** Tells replicas apart, even those with one host name. */
  instance: Text,
  hostname: Text,
  version: Text,
  runtime: Text,
  engine: Text,
  blind_spots: Type.Array(Text),
  faults: Type.Array(Text),
  /** Null if there is no limit. */
  max_body_bytes: Type.Union([Type.Integer(), Type.Null()]),
  max_head_bytes: Type.Integer(),
  max_delay_ms: Type.Number(),
  read_timeout_ms: Type.Number(),
});

/** What arrived. A field is absent if the engine cannot see it. */
export const ProbeReportSchema = Type.Object({
  name: Type.Literal("wirebin"),
  nonce: Text,
  /** New for each reply. */
  serial: Text,
  server: ServerSchema,
  method: Text,
  target: Text,
  headers: Type.Object({}, { additionalProperties: Text }),
  header_lines: Type.Optional(Lines),
  trailers: Type.Optional(Lines),
  body_bytes: Type.Integer(),
  /** From the arrival of the head to that of the body's end. */
  body_ms: Type.Number(),
  scheme: Text,
  http_version: Type.Optional(Text),
  peer_ip: Type.Optional(Text),
  peer_port: Type.Optional(Type.Integer()),
  /** The client's address in a PROXY header. */
  proxy_source_ip: Type.Optional(Text),
  /** The request's place among those of its connection, from 1. */
  request: Type.Optional(Type.Integer()),
  /** For `break` and `arrivals`: how often this instance has seen that request. */
  arrivals: Type.Optional(Type.Integer()),
  /** The headers of this reply, but for those that frame it. */
  reply_headers: Lines,
});

export type ProbeServer = Static<typeof ServerSchema>;
export type ProbeReport = Omit<Static<typeof ProbeReportSchema>, "headers"> & {
  headers: Readonly<Record<string, string>>;
};
