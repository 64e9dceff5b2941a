import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { anchorsOf, REPOSITORY, relativeLinksOf } from "./support/manual.ts";

const docs = readdirSync(join(REPOSITORY, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

test.each(["README.md", ...docs])("every relative link and anchor in %s resolves", (page) => {
  const dead = relativeLinksOf(page).filter((link) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(REPOSITORY, target))) return true;
    return anchor !== undefined && !anchorsOf(target).includes(anchor);
  });
  expect(dead).toEqual([]);
});

test("the README links every page", () => {
  const links = relativeLinksOf("README.md");
  expect(docs.filter((page) => !links.includes(page))).toEqual([]);
});
