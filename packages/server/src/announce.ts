import { baseOf } from "./middleware/public-base.ts";
import type { Settings } from "./settings/table.ts";

/** The lines at start-up that say what is worth opening. `url` is where the server listens. No key is in them. */
export function placesToOpen(
  { publicUrl, prefix = "", token, bin: declared = [] }: Settings,
  url: string,
): string[] {
  // Nobody can open the address that stands for all addresses.
  const local = url.replace(/\/\/(0\.0\.0\.0|\[::\])/, "//localhost");
  const { origin, path } = baseOf(publicUrl ?? local, prefix);
  const root = origin + path + prefix;
  return [
    `  endpoints  ${root}/`,
    `  the echo   ${root}/echo`,
    `  bins page  ${root}/ui`,
    ...declared.map(([name]) => `  bin        ${root}/b/${name}`),
    ...(token ? ["  A browser asks for the token. Other clients send it as X-Wirebin-Token."] : []),
  ];
}
