// The only part of the product that the contract suite may import.

export { EchoSchema, WireEchoSchema } from "../echo/schema.ts";
export { ErrorSchema } from "../http/errors.ts";
export {
  ConnectionSchema,
  DelaySchema,
  HeadersReplySchema,
  HealthSchema,
  IndexSchema,
  IpSchema,
  UuidSchema,
} from "./replies.ts";
export { SignatureSchema } from "./signatures.ts";
