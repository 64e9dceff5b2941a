import type { Hash, Hmac, Random } from "@wirebin/core";

export const systemHash: Hash = (algorithm, bytes) =>
  process
    .getBuiltinModule("node:crypto")
    .createHash(algorithm.replace("-", "").toLowerCase())
    .update(bytes)
    .digest("hex");

export const systemHmac: Hmac = (algorithm, key, parts) => {
  const mac = process.getBuiltinModule("node:crypto").createHmac(algorithm, key);
  for (const part of parts) mac.update(part);
  return mac.digest();
};

export const systemRandom: Random = {
  bytes: (count) => process.getBuiltinModule("node:crypto").randomBytes(count),
  uuid: () => crypto.randomUUID(),
};
