// bun check-links.ts FOLDER: fails if a relative link or picture in an installed package's Markdown
// leads to anything but a file or folder of that package.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { script } from "./workspace.ts";

/** The paths that a page's relative links and pictures name, without their fragments. */
function linkedPaths(markdown: string): string[] {
  const urls: string[] = [];
  new HTMLRewriter()
    .on("[href], [src]", {
      element: (tag) => void urls.push(tag.getAttribute("href") ?? tag.getAttribute("src") ?? ""),
    })
    .transform(Bun.markdown.html(markdown));
  return urls.filter((url) => !URL.canParse(url)).map((url) => decodeURIComponent(url.replace(/[?#].*/, "")));
}

await script(async () => {
  const [folder] = process.argv.slice(2);
  if (!folder) throw new Error("expected the folder of an installed package");
  const pages = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".md"),
  );
  if (!pages.includes("README.md")) throw new Error(`${folder} has no README.md`);
  const dead = pages.flatMap((page) =>
    linkedPaths(readFileSync(join(folder, page), "utf8"))
      .filter((path) => {
        const target = join(dirname(page), path);
        return target.startsWith("..") || !existsSync(join(folder, target));
      })
      .map((path) => `${page} links to ${path}, which is not in the package`),
  );
  if (dead.length > 0) throw new Error(dead.join("\n"));
  console.log(`The links of ${pages.length} pages resolve`);
});
