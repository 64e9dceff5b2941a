// Reads OpenAPI's Discriminator object. How it narrows a choice is in `@wirebin/input`.
import { DISCRIMINATOR, isObject, remembered, type Schema } from "@wirebin/input";
import type { Documents } from "../load/documents.ts";
import { ContractError } from "../load/errors.ts";
import type { Node } from "../load/node.ts";
import type { Notices } from "../load/notices.ts";

export class DiscriminatorReader {
  private readonly documents: Documents;
  private readonly notices: Notices;
  /** For each file: by a schema's value, the named schemas that have it in their `allOf`. */
  private readonly children = new Map<string, Map<unknown, Node[]>>();

  constructor(documents: Documents, notices: Notices) {
    this.documents = documents;
    this.notices = notices;
  }

  /** Gives a linked schema the discriminator of its node. Without alternatives, its subtypes become an `anyOf`. */
  add(schema: Schema, node: Node, refer: (target: Node) => Schema): void {
    const discriminator = node.at("discriminator");
    // Swagger 2.0 has just the property's name.
    const property = (
      isObject(discriminator.value) ? discriminator.at("propertyName") : discriminator
    ).text();
    const mapping = discriminator.at("mapping").entries();
    const listed = schema.oneOf ?? schema.anyOf;
    const members = listed ? this.listedIn(node.at(schema.oneOf ? "oneOf" : "anyOf")) : this.subtypesOf(node);
    if (members.length === 0 && mapping.length === 0) {
      this.notices.add("a discriminator without oneOf, anyOf or subtypes", discriminator);
      return;
    }
    const alternatives = listed ?? members.map((each) => refer(each as Node));
    /** Adds nothing to the schema that has the discriminator. */
    const itself: Schema = {};
    const alternativeFor = (entry: Node): Schema | undefined => {
      const target = this.mapped(entry);
      if (!target) return void this.notices.add("a discriminator's mapping that points at nothing", entry);
      const known = alternatives[members.findIndex((each) => each?.value === target.value)];
      return known ?? (target.value === node.value ? itself : refer(target));
    };
    const named = new Map<string, Schema>();
    for (const [tag, entry] of mapping) {
      const alternative = alternativeFor(entry);
      if (alternative) named.set(tag, alternative);
    }
    for (const [index, member] of members.entries())
      if (member) remembered(named, nameOf(member), () => alternatives[index] as Schema);
    const defaultMapping = discriminator.at("defaultMapping");
    const fallback = defaultMapping.value === undefined ? undefined : alternativeFor(defaultMapping);
    schema[DISCRIMINATOR] = { property, named, fallback: fallback ?? (listed ? undefined : itself) };
    if (!listed) schema.anyOf = [...alternatives, itself];
  }

  /** What each alternative refers to, or undefined for one that is written in place. */
  private listedIn(list: Node): (Node | undefined)[] {
    return this.documents
      .follow(list)
      .items()
      .map((each) => this.find(each.at("$ref")));
  }

  /** The schemas that extend a parent through `allOf`, at any remove: named ones, and those that it maps to. */
  private subtypesOf(parent: Node): Node[] {
    const targets = parent
      .at("discriminator")
      .at("mapping")
      .entries()
      .flatMap(([, entry]) => this.mapped(entry) ?? []);
    const indexes = [
      remembered(this.children, parent.file, () => this.byParent(this.namedSchemas(parent))),
      this.byParent(targets),
    ];
    const found = new Map<unknown, Node>([[parent.value, parent]]);
    for (const value of found.keys())
      for (const child of indexes.flatMap((index) => index.get(value) ?? [])) found.set(child.value, child);
    return [...found.values()].slice(1);
  }

  private byParent(schemas: readonly Node[]): Map<unknown, Node[]> {
    const index = new Map<unknown, Node[]>();
    const partsOf = (node: Node): Node[] =>
      (Array.isArray(node.at("allOf").value) ? node.at("allOf").items() : []).flatMap((part) => [
        this.find(part.at("$ref")) ?? part,
        ...partsOf(part),
      ]);
    for (const child of schemas)
      for (const { value } of partsOf(child)) remembered(index, value, () => []).push(child);
    return index;
  }

  private namedSchemas(near: Node): Node[] {
    const holder = this.schemasOf(near);
    return isObject(holder.value) ? holder.entries().map(([, each]) => each) : [];
  }

  private schemasOf({ file }: Node): Node {
    return this.documents.root(file).at("components").at("schemas");
  }

  /** What an entry of a mapping means: a schema's name, or a reference. */
  private mapped(entry: Node): Node | undefined {
    const named = this.schemasOf(entry).at(String(entry.value));
    return named.value === undefined ? this.find(entry) : named;
  }

  /** What a reference points at, if there is one and it works. */
  private find(reference: Node): Node | undefined {
    try {
      return typeof reference.value === "string" ? this.documents.resolve(reference) : undefined;
    } catch (error) {
      if (error instanceof ContractError) return undefined;
      throw error;
    }
  }
}

function nameOf({ pointer, file }: Node): string {
  return (pointer || file.replace(/\.\w+$/, "")).replace(/.*\//, "");
}
