import type { Random } from "@wirebin/core";
import { builtin } from "./builtin.ts";

export const systemRandom: Random = {
  bytes: (count) => builtin("node:crypto").randomBytes(count),
  uuid: () => crypto.randomUUID(),
};
