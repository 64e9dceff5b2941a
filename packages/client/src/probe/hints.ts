// hints.json has, for each proxy, the setting to look at for a finding. A key is a check's id, or `ID.CAUSE` where
// the check names a cause, such as `refused` for a request that does not get through at all.
import HINTS from "./hints.json" with { type: "json" };

const BY_PROXY: Readonly<Record<string, Readonly<Record<string, string>>>> = HINTS;

/** The values of `--proxy`. */
export const PROXIES: readonly string[] = Object.keys(BY_PROXY);

/** None for a chain of proxies, where it is not known whose doing a finding is. */
export function hintFor(
  proxies: readonly string[],
  id: string,
  cause: string | undefined,
): string | undefined {
  const [proxy = "", ...others] = proxies;
  return others.length === 0 ? BY_PROXY[proxy]?.[cause ? `${id}.${cause}` : id] : undefined;
}
