import { percentDecode } from "@wirebin/core";
import { isObject, mapValues } from "@wirebin/input";
import { beside } from "./documents.ts";
import type { Node } from "./node.ts";
import { readFields, type Sources } from "./structure.ts";

/** The parts of a Swagger 2.0 document that have schemas in them, but are not where they were after conversion. */
const MOVED = /^#\/(?:paths|x-ms-paths|parameters|responses)\//;

/** Copies values from any file of a Swagger 2.0 contract into its converted main file, so that their `$ref`s still work. */
export class Copier {
  private readonly root: Node;
  private readonly sources: Sources;
  /** The references into a part that moves, each with the name of the definition that takes its target's place. */
  private readonly moved = new Map<string, string>();

  constructor(root: Node, sources: Sources) {
    this.root = root;
    this.sources = sources;
  }

  copy({ value, file }: Node): unknown {
    const copy = (each: unknown): unknown => {
      if (Array.isArray(each)) return each.map(copy);
      if (!isObject(each)) return each;
      return mapValues(each, (member, key) =>
        key === "$ref" && typeof member === "string" ? this.rebase(member, file) : copy(member),
      );
    };
    return copy(value);
  }

  /** The document's `definitions`, and those that the copies so far need. */
  definitions(): Record<string, unknown> {
    const own = readFields('"definitions"', this.root.at("definitions"), this.sources).entries();
    const copies = own.map(([name, node]) => [name, this.copy(node)]);
    // Copying may add to the map, and the loop then reaches those entries too.
    for (const [reference, name] of this.moved) copies.push([name, this.copy(this.at(reference))]);
    return Object.fromEntries(copies);
  }

  private rebase(reference: string, from: string): string {
    if (/^([a-z][a-z\d+.-]*:|\/)/i.test(reference)) return reference;
    const [address, fragment = ""] = reference.split("#");
    const file = address ? beside(from, percentDecode(address)) : from;
    if (file !== this.root.file)
      return `${relativePath(this.root.file, file).replace(/[%#]/g, encodeURIComponent)}#${fragment}`;
    const local = `#${fragment}`;
    if (!MOVED.test(local) || this.at(local).value === undefined) return local;
    if (!this.moved.has(local))
      this.moved.set(local, `moved-${this.moved.size + 1}${fragment.replace(/\W+/g, "_")}`);
    return `#/definitions/${this.moved.get(local)}`;
  }

  private at(reference: string): Node {
    const steps = percentDecode(reference).split("/").slice(1);
    return steps.reduce((node, step) => node.at(step.replaceAll("~1", "/").replaceAll("~0", "~")), this.root);
  }
}

/** The path by which one file names another: the reverse of `beside`. */
function relativePath(from: string, to: string): string {
  const [folders, steps] = [from.split(/[/\\]/).slice(0, -1), to.split("/")];
  const differing = folders.findIndex((folder, index) => folder !== steps[index]);
  const shared = differing === -1 ? folders.length : differing;
  return [...folders.slice(shared).map(() => ".."), ...steps.slice(shared)].join("/");
}
