// The only part of the product that the contract suite may import.
export { HealthSchema, IndexSchema } from "./about/index.ts";
export { DelaySchema } from "./debug/delay.ts";
export { UuidSchema } from "./debug/generate.ts";
export { HeadersReplySchema, IpSchema } from "./debug/inspect.ts";
export { EchoSchema, WireEchoSchema } from "./echo/schema.ts";
export { ErrorSchema } from "./http/errors.ts";
