import type { Hash, Random } from "@wirebin/core";
import { builtin } from "./builtin.ts";

export const systemHash: Hash = (algorithm, bytes) =>
  builtin("node:crypto").createHash(algorithm.replace("-", "").toLowerCase()).update(bytes).digest("hex");

export const systemRandom: Random = {
  bytes: (count) => builtin("node:crypto").randomBytes(count),
  uuid: () => crypto.randomUUID(),
};
