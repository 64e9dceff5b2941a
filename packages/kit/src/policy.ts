// The first release read the server's switches from `meta`, which now belongs to the program alone.
import type { Policy } from "@wirebin/core";
import type { Endpoint } from "./endpoint.ts";

/** The switches that `meta` no longer sets. */
const MOVED = ["isOpen", "cors", "answersPreflight", "answersOptions", "metricsRoute", "banner"] as const;

/** An endpoint's policy. `meta.secretPath` still counts, since ignoring it would put secrets into the log. */
export function policyOf({ meta, policy }: Endpoint): Policy {
  return meta?.secretPath ? { ...policy, secretPath: policy?.secretPath ?? true } : (policy ?? {});
}

/** A notice for each switch that is set in `meta`, where it has no effect, and not in `policy`. */
export function switchesInMeta({ meta, policy }: Endpoint): string[] {
  const isSet = (name: string): boolean => (name === "cors" ? meta?.cors === false : Boolean(meta?.[name]));
  return MOVED.filter((name) => isSet(name) && policy?.[name] === undefined).map(
    (name) => `meta.${name} has no effect on the server: set policy.${name}`,
  );
}
