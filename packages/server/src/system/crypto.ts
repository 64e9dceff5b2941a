import type { Hash, Hmac, Random } from "@wirebin/core";
import { builtin } from "./builtin.ts";

export const systemHash: Hash = (algorithm, bytes) =>
  builtin("node:crypto").createHash(algorithm.replace("-", "").toLowerCase()).update(bytes).digest("hex");

export const systemHmac: Hmac = (algorithm, key, parts) => {
  const mac = builtin("node:crypto").createHmac(algorithm, key);
  for (const part of parts) mac.update(part);
  return mac.digest();
};

export const systemRandom: Random = {
  bytes: (count) => builtin("node:crypto").randomBytes(count),
  uuid: () => crypto.randomUUID(),
};
