// Rewrites schemas of any dialect, from draft 4 and OpenAPI 3.0 on, into JSON Schema 2020-12 with resolved
// references. A keyword that is unknown or flawed is announced and left out, and the rest still counts.
//
// What a reference leads to gets its name at once, but is converted later, from a queue: so schemas may
// refer to each other, and a long chain of them takes no stack.
import { preview } from "@wirebin/core";
import {
  AS_WRITTEN,
  closure,
  EXAMPLES,
  HAS_GAP,
  isObject,
  memberSchemasOf,
  type Schema,
  Shapes,
} from "@wirebin/input";
import type { Documents } from "../load/documents.ts";
import { ContractError } from "../load/errors.ts";
import type { Node } from "../load/node.ts";
import type { Notices } from "../load/notices.ts";
import { isReference, noteReference, readFields } from "../load/structure.ts";
import { closingReferences, extendWithoutChoice, inPlace } from "./cycles.ts";
import { announceUnenforced, orNull, rewriteExclusiveBounds } from "./dialects.ts";
import { DiscriminatorReader } from "./discriminator.ts";
import {
  ANNOTATIONS,
  IGNORED,
  KEPT,
  NUMERIC,
  namesFlaw,
  ONE_SCHEMA,
  patternFlaw,
  SCHEMA_LIST,
  SCHEMA_MAP,
} from "./keywords.ts";

/** Starts the `$ref` of a linked schema. */
export const REF_PREFIX = "contract:";

/** The outermost dynamic anchor of each name on the way to a schema. A schema is linked once for each such scope. */
type Scope = ReadonlyMap<string, Node>;

export class Linker {
  readonly shapes: Shapes = new Shapes();
  private readonly documents: Documents;
  private readonly notices: Notices;
  private readonly openApi: "3.0" | "3.1" | undefined;
  private readonly isForSamples: boolean;
  private readonly discriminators: DiscriminatorReader;
  private readonly ids = new Map<string, string>();
  private readonly places = new Map<string, Node>();
  private readonly linked = new Map<unknown, Schema>();
  private queue: { id: string; target: Node; scope: Scope }[] = [];

  /** Schemas from which values are made keep their examples, and still require their read-only properties. */
  constructor(
    documents: Documents,
    notices: Notices,
    openApi: "3.0" | "3.1" | undefined,
    isForSamples = false,
  ) {
    this.isForSamples = isForSamples;
    this.documents = documents;
    this.notices = notices;
    this.openApi = openApi;
    this.discriminators = new DiscriminatorReader(documents, notices);
    documents.reportTo(notices);
  }

  /** The linked form of a schema. A missing one allows anything. */
  link(node: Node): Schema {
    if (node.value === undefined) return {};
    const known = this.linked.get(node.value);
    if (known) return known;
    const schema = this.convert(node, new Map());
    this.linked.set(node.value, schema);
    const definitions = this.convertQueued();
    if (this.openApi && !this.isForSamples) this.dropReadOnlyFromRequired([schema, ...definitions]);
    return schema;
  }

  /** Converts what was referred to, and gives those definitions. */
  private convertQueued(): Schema[] {
    const { shapes, queue } = this;
    // The queue grows on the way.
    for (const { id, target, scope } of queue)
      Object.assign(shapes.definitions.get(id) as Schema, this.convert(target, scope));
    this.queue = [];
    const definitions = queue.map(({ id }) => shapes.definitions.get(id) as Schema);
    if (closingReferences(definitions, shapes).size === 0) return definitions;
    for (const { id, target } of queue) {
      extendWithoutChoice(id, shapes, (copy) => {
        definitions.push(copy);
        return this.enter(copy, target);
      });
    }
    for (const reference of closingReferences(definitions, shapes)) {
      const place = this.places.get(reference.$ref as string) as Node;
      this.notices.add("a schema's reference to itself without going into a property or an item", place);
      delete reference.$ref;
      reference[HAS_GAP] = true;
    }
    return definitions;
  }

  /** OpenAPI requires a read-only property in responses only. This shows that in `/constraints` too. */
  private dropReadOnlyFromRequired(schemas: readonly Schema[]): void {
    for (const schema of closure(schemas, (each) => [...inPlace(each), ...memberSchemasOf(each)])) {
      if (!schema.required) continue;
      const { properties } = this.shapes.of(schema);
      schema.required = schema.required.filter(
        (name) => !this.shapes.keyword(properties.get(name) ?? {}, "readOnly"),
      );
    }
  }

  private convert(node: Node, outer: Scope): Schema {
    if (typeof node.value === "boolean") return node.value ? {} : { not: {} };
    if (!isObject(node.value)) {
      this.notices.add(`a schema: expected an object, true or false, got ${preview(node.value)}`, node);
      return { [HAS_GAP]: true };
    }
    const anchors = this.documents.dynamicAnchors(node).filter(([name]) => !outer.has(name));
    const scope = anchors.length > 0 ? new Map([...outer, ...anchors]) : outer;
    const schema: Schema = {};
    const isOnlyRef = "$ref" in node.value && (this.openApi === "3.0" || node.isOldDraft);
    for (const [keyword, value] of node.entries()) {
      if (IGNORED.has(keyword) || (keyword.startsWith("x-") && !keyword.startsWith("x-wirebin"))) continue;
      if (isOnlyRef && keyword !== "$ref" && !ANNOTATIONS.has(keyword))
        this.notices.add(`keyword "${keyword}" beside $ref, which this version ignores`, value);
      else this.tolerate(schema, keyword, () => this.addKeyword(schema, keyword, value, scope));
    }
    if (!isOnlyRef) this.addDependentKeywords(schema, node, scope);
    rewriteExclusiveBounds(schema);
    announceUnenforced(schema, node, this.notices);
    if (this.isForSamples) this.keepExamples(schema, node);
    return this.withNullable(schema, node);
  }

  private keepExamples(schema: Schema, node: Node): void {
    const listed = Array.isArray(node.at("examples").value) ? node.at("examples").items() : [];
    const examples = [node.at("example"), ...listed].filter(({ value }) => value !== undefined);
    if (examples.length > 0) schema[EXAMPLES] = examples.map(({ value }) => value);
  }

  /** Runs what reads a keyword. If that finds a flaw, the schema is left with a gap. */
  private tolerate(schema: Schema, keyword: string, read: () => void): void {
    const isRead = this.notices.tolerate(`keyword "${keyword}"`, () => {
      read();
      return true;
    });
    if (!isRead && !ANNOTATIONS.has(keyword)) schema[HAS_GAP] = true;
  }

  private addKeyword(schema: Schema, keyword: string, written: Node, scope: Scope): void {
    const node = this.unlessReference(keyword, written);
    const isTuple = keyword === "items" && Array.isArray(node.value);
    const findFlaw = keyword === "nullable" && !this.openApi ? undefined : KEPT.get(keyword);
    if (keyword === "$ref") schema.$ref = this.define(this.documents.resolve(node), scope);
    else if (keyword === "$dynamicRef" || keyword === "$recursiveRef")
      schema.allOf = [...(schema.allOf ?? []), { $ref: this.define(this.dynamicTarget(node, scope), scope) }];
    else if (isTuple || SCHEMA_LIST.has(keyword)) {
      const list = node.items().map((item) => this.convert(item, scope));
      if (list.length === 0 && !isTuple) throw new ContractError(node, "expected one schema or more");
      const earlier = keyword === "allOf" ? (schema.allOf ?? []) : [];
      schema[isTuple ? "prefixItems" : keyword] = [...earlier, ...list];
    } else if (ONE_SCHEMA.has(keyword)) schema[keyword] = this.subschema(node, scope);
    else if (SCHEMA_MAP.has(keyword)) schema[keyword] = this.schemaMap(keyword, node, scope);
    else if (findFlaw) {
      refuse(node, findFlaw(node.value));
      schema[keyword] = node.value;
      if (NUMERIC.has(keyword))
        schema[AS_WRITTEN] = { ...schema[AS_WRITTEN], [keyword]: this.documents.original(node) };
    } else this.notices.add(`keyword "${keyword}"`, node);
  }

  /** Follows a `$ref` that stands for a keyword's list, as tools that resolve every `$ref` allow. */
  private unlessReference(keyword: string, node: Node): Node {
    const isList = SCHEMA_LIST.has(keyword) || keyword === "enum" || keyword === "required";
    if (!isList || !isReference(node)) return node;
    noteReference(`"${keyword}"`, node, { notices: this.notices });
    return this.documents.follow(node);
  }

  private schemaMap(keyword: string, node: Node, scope: Scope): Record<string, unknown> {
    const { documents, notices } = this;
    // A property may be named `$ref` too, but then its value is a schema.
    const isElsewhere = typeof node.at("$ref").value === "string";
    // This throws if the reference is broken.
    if (isElsewhere) documents.follow(node).entries();
    const fields = isElsewhere ? readFields(`"${keyword}"`, node, { documents, notices }) : node;
    const members = fields.entries().map(([name, each]) => {
      if (keyword === "patternProperties") refuse(each, patternFlaw(name));
      if (keyword !== "dependencies" || !Array.isArray(each.value)) return [name, this.convert(each, scope)];
      refuse(each, namesFlaw(each.value));
      return [name, each.value];
    });
    return Object.fromEntries(members);
  }

  /** The keywords whose meaning depends on others. */
  private addDependentKeywords(schema: Schema, node: Node, scope: Scope): void {
    const written = node.value as Schema;
    if (Array.isArray(written.items) && written.additionalItems !== undefined)
      schema.items = this.subschema(node.at("additionalItems"), scope);
    // Without one of these, nothing tells which properties are additional.
    if (["properties", "patternProperties"].some((keyword) => keyword in written && !(keyword in schema)))
      delete schema.additionalProperties;
    if (written.discriminator === undefined) return;
    this.notices.tolerate('keyword "discriminator"', () =>
      this.discriminators.add(schema, node, (target) => ({ $ref: this.define(target, scope) })),
    );
  }

  private withNullable({ nullable, ...schema }: Schema, node: Node): Schema {
    // A flawed `nullable` is not held against null either.
    const isFlawed = this.openApi && nullable === undefined && "nullable" in (node.value as Schema);
    if (!nullable && !isFlawed) return schema;
    if (this.openApi === "3.1") {
      const what = 'keyword "nullable" is not in OpenAPI 3.1: read leniently, as allowing null';
      this.notices.note(what, node.at("nullable"));
    }
    return orNull(schema);
  }

  private subschema(node: Node, scope: Scope): Schema | boolean {
    return typeof node.value === "boolean" ? node.value : this.convert(node, scope);
  }

  /** Where a `$dynamicRef` or a `$recursiveRef` leads: from an anchor, on to the outermost of the same name. */
  private dynamicTarget(reference: Node, scope: Scope): Node {
    if (this.openApi && reference.value === "#" && !reference.resource) {
      // By the letter that is the whole OpenAPI document. What is meant is the schema with the anchor.
      for (let node = reference.parent; node; node = node.parent) if (node.dynamicAnchor === "") return node;
    }
    const target = this.documents.resolve(reference);
    const name = reference.text().split("#")[1] ?? "";
    return (target.dynamicAnchor === name && scope.get(name)) || target;
  }

  /** The id of what a reference leads to. */
  private define(target: Node, scope: Scope): string {
    const key = [target, ...scope.values()].join(" ");
    const known = this.ids.get(key);
    if (known !== undefined) return known;
    const id = this.enter({}, target);
    this.ids.set(key, id);
    this.queue.push({ id, target, scope });
    return id;
  }

  /** Enters a definition under a new id, made from the name that it has in its file. */
  private enter(definition: Schema, place: Node): string {
    const { definitions } = this.shapes;
    let id = REF_PREFIX + (place.pointer || place.file).replace(/.*\//, "").replace(/[^\w.-]/g, "_");
    while (definitions.has(id)) id += `-${definitions.size}`;
    definitions.set(id, definition);
    this.places.set(id, place);
    return id;
  }
}

function refuse(node: Node, flaw: string | undefined): void {
  if (flaw !== undefined) throw new ContractError(node, flaw);
}
