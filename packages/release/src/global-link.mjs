// To install from git, npm clones into its cache and runs `npm install` there. Under `--global` that inner
// install inherits the flag, and replaces the package's global folder with a link to the clone. npm then
// unpacks the package through the link and deletes the clone, which leaves nothing installed.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";

/** Puts an empty folder back in place of that link. Leaves the links of `npm link` and `npm install -g .` alone. */
export function removeLinkToClone() {
  const { npm_config_global, npm_config_global_prefix, npm_package_name, _PACOTE_NO_PREPARE_ } = process.env;
  const clone = realpathSync(".");
  if (npm_config_global !== "true" || !npm_config_global_prefix || !npm_package_name) return;
  // `prepare` runs twice in the clone. The first time, which npm marks so, the inner install still needs the link.
  if (!basename(clone).startsWith("git-clone") || _PACOTE_NO_PREPARE_) return;
  const installed = join(npm_config_global_prefix, "lib/node_modules", npm_package_name);
  if (!existsSync(installed) || realpathSync(installed) !== clone) return;
  unlinkSync(installed);
  mkdirSync(installed);
}
