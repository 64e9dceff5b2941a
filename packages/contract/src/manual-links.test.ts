import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { anchorsOf, pagesIn, REPOSITORY, relativeLinksOf } from "./support/manual.ts";

/** Each folder of the manual, and the page that leads to all of its pages. */
const INDEXES = {
  "docs/guides": "README.md",
  "docs/reference": "docs/reference/README.md",
  "docs/contributing": "CONTRIBUTING.md",
};
const pages = ["README.md", "CONTRIBUTING.md", ...Object.keys(INDEXES).flatMap(pagesIn)];

test.each(pages)("every relative link and anchor in %s resolves", (page) => {
  const dead = relativeLinksOf(page).filter((link) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(REPOSITORY, target))) return true;
    return anchor !== undefined && !anchorsOf(target).includes(anchor);
  });
  expect(dead).toEqual([]);
});

test.each(Object.entries(INDEXES))("every page in %s is linked from %s", (folder, index) => {
  const linked = [index, ...relativeLinksOf(index).map((link) => join(dirname(index), link))];
  expect(pagesIn(folder).filter((page) => !linked.includes(page))).toEqual([]);
});
