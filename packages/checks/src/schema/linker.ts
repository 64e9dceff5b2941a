import { valuesOf } from "@wirebin/core";
import { isObject, type Schema, Shapes } from "@wirebin/input";
import type { Documents, Node } from "../load/documents.ts";
import { ContractError } from "../load/errors.ts";
import type { Notices } from "../load/notices.ts";
import type { Originals } from "./assertions.ts";
import { checkValues } from "./check-values.ts";
import { type Discriminator, mapped, nameOf, subtypesOf } from "./discriminator.ts";
import { BESIDE_REF, IGNORED, KEPT, NUMERIC, ONE_SCHEMA, SCHEMA_LIST, SCHEMA_MAP } from "./keywords.ts";

/** Starts the `$ref` of a linked schema. */
export const REF_PREFIX = "contract:";

/**
 * Rewrites schemas of any dialect, from draft 4 and OpenAPI 3.0 on, into JSON Schema 2020-12 with
 * resolved references, and names each keyword that it has to leave out.
 */
export class Linker {
  readonly shapes: Shapes = new Shapes();
  /** The schemas that were asked for or referred to, with their places. */
  readonly places: Map<Schema, Node> = new Map();
  /** By the list of alternatives that each belongs to. */
  readonly discriminators: WeakMap<Schema[], Discriminator> = new WeakMap();
  readonly originals: Originals = new WeakMap();
  /** The outermost `$dynamicAnchor` of each name on the way here. A schema is linked once for each such scope. */
  private scope: ReadonlyMap<string, Node> = new Map();
  private readonly subtypes = new Map<unknown, Node[]>();
  /** Work that waits until all references are linked. */
  private readonly pending: (() => void)[] = [];
  hasPipes: boolean = false;
  private readonly documents: Documents;
  private readonly notices: Notices;
  private readonly openApi: "3.0" | "3.1" | undefined;
  private readonly references = new Map<string, string>();
  private readonly linked = new Map<unknown, Schema>();
  private readonly withRequired: Schema[] = [];

  constructor(documents: Documents, notices: Notices, openApi: "3.0" | "3.1" | undefined) {
    this.documents = documents;
    this.notices = notices;
    this.openApi = openApi;
    documents.reportTo(notices);
  }

  /** The linked form of a schema. A missing one allows anything. */
  link(node: Node): Schema {
    if (node.value === undefined) return {};
    const schema = this.linked.get(node.value) ?? this.convert(node);
    this.linked.set(node.value, schema);
    this.places.set(schema, node);
    for (const finish of this.pending.splice(0)) finish();
    // OpenAPI requires a read-only property in responses only.
    for (const each of this.withRequired.splice(0)) {
      const { properties } = this.shapes.of(each);
      each.required = each.required?.filter(
        (name) => !this.shapes.keyword(properties.get(name) ?? {}, "readOnly"),
      );
    }
    return schema;
  }

  /** Whether OpenAPI frees a request from a property, by any of the schemas that apply together. */
  isReadOnly(name: string, schemas: readonly Schema[]): boolean {
    const all = this.openApi ? schemas.flatMap((each) => this.shapes.flatten(each)) : [];
    return all.some(
      ({ properties }) => properties?.[name] && this.shapes.keyword(properties[name], "readOnly"),
    );
  }

  /** With `asBase`, a parent is linked for a subtype to extend: without the choice among its subtypes. */
  private convert(node: Node, asBase = false): Schema {
    const outer = this.scope;
    const anchors = this.documents.dynamicAnchors(node).filter(([name]) => !outer.has(name));
    if (anchors.length > 0) this.scope = new Map([...outer, ...anchors]);
    const schema = this.convertKeywords(node, asBase);
    this.scope = outer;
    return schema;
  }

  private convertKeywords(node: Node, asBase: boolean): Schema {
    if (typeof node.value === "boolean") return node.value ? {} : { not: {} };
    if (!isObject(node.value)) throw new ContractError(node, "expected a schema: an object, true or false");
    const schema: Schema = {};
    const written: Record<string, unknown> = {};
    const isOnlyRef = "$ref" in node.value && (this.openApi === "3.0" || node.isOldDraft);
    for (const [keyword, value] of node.entries()) {
      if (asBase && (keyword === "oneOf" || keyword === "anyOf")) continue;
      if (isOnlyRef && !BESIDE_REF.has(keyword)) {
        if (!this.isHarmless(keyword))
          this.notices.add(`keyword "${keyword}" beside $ref, which this version ignores`, value);
      } else if (keyword === "allOf") schema.allOf = value.items().map((part) => this.part(part, node));
      else this.addKeyword(schema, keyword, value);
      if (NUMERIC.has(keyword)) written[keyword] = this.documents.original(value);
    }
    if (Object.keys(written).length > 0) this.originals.set(schema, written);
    if (node.value.$dynamicRef !== undefined) {
      schema.allOf = [
        ...(schema.allOf ?? []),
        { $ref: this.define(this.dynamicTarget(node.at("$dynamicRef"))) },
      ];
    }
    checkValues(schema, node, this.notices);
    this.hasPipes ||= node.at("x-wirebin-pipe").items().length > 0;
    if (!asBase && !isOnlyRef && node.value.discriminator !== undefined) this.addDiscriminator(schema, node);
    if (!isOnlyRef && Array.isArray(node.value.items) && node.value.additionalItems !== undefined) {
      schema.items = this.subschema(node.at("additionalItems"));
    }
    for (const [bound, exclusive] of [
      ["minimum", "exclusiveMinimum"],
      ["maximum", "exclusiveMaximum"],
    ] as const) {
      if (typeof schema[exclusive] !== "boolean") continue;
      written[exclusive] = written[bound];
      if (schema[exclusive] && bound in schema) schema[exclusive] = schema[bound];
      delete schema[typeof schema[exclusive] === "boolean" ? exclusive : bound];
    }
    if (this.openApi && Array.isArray(schema.required)) this.withRequired.push(schema);
    if (!this.openApi || !node.at("nullable").flag()) return schema;
    if (this.openApi === "3.1")
      this.notices.note(
        'keyword "nullable" is not in OpenAPI 3.1: read leniently, as allowing null',
        node.at("nullable"),
      );
    return orNull(schema);
  }

  /** A member of `allOf`, which may be the parent of the schema that holds it. */
  private part(part: Node, holder: Node): Schema {
    const target = part.at("$ref").value === undefined ? part : this.documents.resolve(part.at("$ref"));
    const isParent =
      target !== part &&
      target.at("discriminator").value !== undefined &&
      this.membersOf(target).some(({ value }) => value === holder.value);
    return isParent ? { $ref: this.define(target, true) } : this.convert(part);
  }

  /** The schemas that a discriminator chooses among: its alternatives, or else its subtypes. */
  private membersOf(parent: Node): Node[] {
    const listed = parent.at(parent.at("oneOf").value ? "oneOf" : "anyOf").items();
    if (listed.length > 0)
      return listed.map((each) =>
        each.at("$ref").value === undefined ? each : this.documents.resolve(each.at("$ref")),
      );
    const subtypes = this.subtypes.get(parent.value) ?? subtypesOf(parent, this.documents);
    this.subtypes.set(parent.value, subtypes);
    return subtypes;
  }

  private dynamicTarget(reference: Node): Node {
    const target = this.documents.resolve(reference);
    const name = reference.text().split("#")[1] ?? "";
    return (target.at("$dynamicAnchor").value === name && this.scope.get(name)) || target;
  }

  private addKeyword(schema: Schema, keyword: string, node: Node): void {
    const isTuple = keyword === "items" && Array.isArray(node.value);
    if (keyword === "$ref") schema.$ref = this.define(this.documents.resolve(node));
    else if (isTuple || SCHEMA_LIST.has(keyword)) {
      schema[isTuple ? "prefixItems" : keyword] = node.items().map((item) => this.convert(item));
    } else if (ONE_SCHEMA.has(keyword)) schema[keyword] = this.subschema(node);
    else if (SCHEMA_MAP.has(keyword)) {
      const isNames = (each: Node): boolean => keyword === "dependencies" && Array.isArray(each.value);
      const members = node
        .entries()
        .map(([name, each]) => [name, isNames(each) ? each.value : this.convert(each)]);
      schema[keyword] = Object.fromEntries(members);
    } else if (KEPT.has(keyword)) schema[keyword] = node.value;
    else if (!this.isHarmless(keyword)) this.notices.add(`keyword "${keyword}"`, node);
  }

  private isHarmless(keyword: string): boolean {
    if (keyword.startsWith("x-")) return !keyword.startsWith("x-wirebin");
    return (
      IGNORED.has(keyword) ||
      keyword === "additionalItems" ||
      keyword === "$dynamicRef" ||
      (keyword === "nullable" && this.openApi !== undefined)
    );
  }

  private subschema(node: Node): Schema | boolean {
    return typeof node.value === "boolean" ? node.value : this.convert(node);
  }

  private define(target: Node, asBase = false): string {
    const key = [target, asBase, ...this.scope.values()].join(" ");
    let id = this.references.get(key);
    if (id !== undefined) return id;
    const { definitions } = this.shapes;
    const name = (target.pointer || target.file).replace(/.*\//, "").replace(/[^\w.-]/g, "_");
    id = REF_PREFIX + (definitions.has(REF_PREFIX + name) ? `${name}-${definitions.size}` : name);
    // Entered before it is converted, since it may refer to itself.
    const definition: Schema = {};
    this.references.set(key, id);
    definitions.set(id, definition);
    this.places.set(definition, target);
    const converted = this.convert(target, asBase);
    Object.assign(definition, converted);
    this.originals.set(definition, this.originals.get(converted) ?? {});
    if (this.openApi && Array.isArray(definition.required)) this.withRequired.push(definition);
    if (this.shapes.flatten(definition, true).some((each) => each.$ref === id)) {
      throw new ContractError(
        target,
        "this schema refers to itself without going into a property or an item",
      );
    }
    return id;
  }

  private addDiscriminator(schema: Schema, node: Node): void {
    const discriminator = node.at("discriminator");
    const property = discriminator.at("propertyName").text();
    const members = [...this.membersOf(node)];
    const listed = schema.oneOf ?? schema.anyOf;
    const mapping = discriminator.at("mapping").entries();
    if (members.length === 0 && mapping.length === 0) {
      this.notices.add("a discriminator without oneOf, anyOf or subtypes", discriminator);
      return;
    }
    const alternatives = listed ?? [...members.map((each): Schema => ({ $ref: this.define(each) })), {}];
    if (!listed) {
      schema.anyOf = alternatives;
      members.push(node);
    }
    const alternativeFor = (entry: Node): Schema => {
      const target = mapped(entry, this.documents);
      if (!target) {
        this.notices.add("a discriminator's mapping that points at nothing", entry);
        return {};
      }
      const known = alternatives[members.findIndex(({ value }) => value === target.value)];
      return known ?? (target.value === node.value ? {} : { $ref: this.define(target) });
    };
    const choices = new Map(mapping.map(([value, entry]) => [value, alternativeFor(entry)]));
    const defaultMapping = discriminator.at("defaultMapping");
    const fallback = defaultMapping.value === undefined ? undefined : alternativeFor(defaultMapping);
    this.pending.push(() => {
      for (const [index, member] of members.entries()) {
        const alternative = alternatives[index] as Schema;
        const { types, properties } = this.shapes.of(alternative);
        const tag = properties.get(property) ?? {};
        const own = listed
          ? valuesOf(this.shapes.keyword(tag, "const") ?? this.shapes.keyword(tag, "enum"))
          : [];
        const isInline = listed && alternative.$ref === undefined;
        const names = [...(isInline ? [] : [nameOf(member)]), ...(isInline || own.length === 1 ? own : [])];
        if (names.length === 0 && (types.length === 0 || types.includes("object"))) {
          this.notices.add("a discriminator with an alternative that no value names", discriminator);
          return;
        }
        for (const name of names.map(String)) if (!choices.has(name)) choices.set(name, alternative);
      }
      this.discriminators.set(alternatives, { property, choices, fallback });
    });
  }
}

/** OpenAPI 3.0's `nullable`, read as authors mean it: null is allowed, whatever else is said. */
function orNull(schema: Schema): Schema {
  const isCombined = ["$ref", "allOf", "anyOf", "oneOf", "not"].some((keyword) => keyword in schema);
  if (isCombined)
    return { anyOf: [schema, { type: "null" }], ...("default" in schema && { default: schema.default }) };
  if (typeof schema.type === "string" && schema.type !== "null") schema.type = [schema.type, "null"];
  if (Array.isArray(schema.enum) && !schema.enum.includes(null)) schema.enum = [...schema.enum, null];
  return schema;
}
