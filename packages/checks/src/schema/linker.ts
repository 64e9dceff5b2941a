import { valuesOf } from "@wirebin/core";
import { isObject, PIPES, type Schema, Shapes, userPattern } from "@wirebin/input";
import { ContractError, type Documents, type Node } from "../load/documents.ts";
import type { Notices } from "../load/notices.ts";
import { FORMATS, IGNORED, KEPT, ONE_SCHEMA, SCHEMA_LIST, SCHEMA_MAP } from "./keywords.ts";

/** Starts the `$ref` of a linked schema. */
export const REF_PREFIX = "contract:";

/** Which values of a property select which alternative. */
export interface Discriminator {
  readonly property: string;
  readonly values: readonly (readonly string[])[];
}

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
  }

  /** The linked form of a schema. A missing one allows anything. */
  link(node: Node): Schema {
    if (node.value === undefined) return {};
    const schema = this.linked.get(node.value) ?? this.convert(node);
    this.linked.set(node.value, schema);
    this.places.set(schema, node);
    // OpenAPI requires a read-only property in responses only.
    for (const each of this.withRequired.splice(0)) {
      const { properties } = this.shapes.of(each);
      each.required = each.required?.filter(
        (name) => !this.shapes.keyword(properties.get(name) ?? {}, "readOnly"),
      );
    }
    return schema;
  }

  private convert(node: Node): Schema {
    if (typeof node.value === "boolean") return node.value ? {} : { not: {} };
    if (!isObject(node.value)) throw new ContractError(node, "expected a schema: an object, true or false");
    const schema: Schema = {};
    for (const [keyword, value] of node.entries()) this.addKeyword(schema, keyword, value);
    this.checkValues(schema, node);
    this.addDiscriminator(schema, node);
    if (Array.isArray(node.value.items) && node.value.additionalItems !== undefined) {
      schema.items = this.subschema(node.at("additionalItems"));
    }
    for (const [bound, exclusive] of [
      ["minimum", "exclusiveMinimum"],
      ["maximum", "exclusiveMaximum"],
    ] as const) {
      if (typeof schema[exclusive] !== "boolean") continue;
      if (schema[exclusive] && bound in schema) schema[exclusive] = schema[bound];
      delete schema[typeof schema[exclusive] === "boolean" ? exclusive : bound];
    }
    if (this.openApi && Array.isArray(schema.required)) this.withRequired.push(schema);
    return this.openApi === "3.0" && node.at("nullable").flag() ? orNull(schema) : schema;
  }

  private addKeyword(schema: Schema, keyword: string, node: Node): void {
    const isTuple = keyword === "items" && Array.isArray(node.value);
    if (keyword === "$ref") schema.$ref = this.reference(node);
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
      (keyword === "nullable" && this.openApi === "3.0")
    );
  }

  private subschema(node: Node): Schema | boolean {
    return typeof node.value === "boolean" ? node.value : this.convert(node);
  }

  private reference(node: Node): string {
    const target = this.documents.resolve(node);
    let id = this.references.get(String(target));
    if (id !== undefined) return id;
    const { definitions } = this.shapes;
    const name = (target.pointer || target.file).replace(/.*\//, "").replace(/[^\w.-]/g, "_");
    id = REF_PREFIX + (definitions.has(REF_PREFIX + name) ? `${name}-${definitions.size}` : name);
    // Entered before it is converted, since it may refer to itself.
    const definition: Schema = {};
    this.references.set(String(target), id);
    definitions.set(id, definition);
    this.places.set(definition, target);
    Object.assign(definition, this.convert(target));
    if (this.openApi && Array.isArray(definition.required)) this.withRequired.push(definition);
    if (this.shapes.flatten(definition, true).some((each) => each.$ref === id)) {
      throw new ContractError(
        target,
        "this schema refers to itself without going into a property or an item",
      );
    }
    return id;
  }

  private checkValues(schema: Schema, node: Node): void {
    if (schema.format !== undefined && !Object.hasOwn(FORMATS, node.at("format").text())) {
      this.notices.add(`format "${schema.format}"`, node.at("format"));
    }
    if (schema.readOnly) this.notices.add('keyword "readOnly": a request may send such a property', node);
    for (const [name, hint] of node.at("xml").entries()) {
      if (name === "namespace" || name === "attribute") this.notices.add(`xml "${name}"`, hint);
    }
    for (const pattern of [...valuesOf(schema.pattern), ...Object.keys(schema.patternProperties ?? {})]) {
      try {
        userPattern(String(pattern));
      } catch {
        throw new ContractError(node, `${JSON.stringify(pattern)} is not a valid regular expression`);
      }
    }
    for (const pipe of node.at("x-wirebin-pipe").items()) {
      this.hasPipes = true;
      if (Object.hasOwn(PIPES, pipe.text())) continue;
      throw new ContractError(pipe, `expected ${Object.keys(PIPES).join(", ")}, got "${pipe.text()}"`);
    }
    const message = node.at("x-wirebin-message");
    if (typeof message.value !== "string") for (const [, each] of message.entries()) each.text();
  }

  private addDiscriminator(schema: Schema, node: Node): void {
    const discriminator = node.at("discriminator");
    const keyword = schema.oneOf ? "oneOf" : "anyOf";
    const alternatives = schema[keyword];
    if (discriminator.value === undefined) return;
    if (!alternatives) {
      this.notices.add("a discriminator without oneOf or anyOf", discriminator);
      return;
    }
    const lastStep = (reference: unknown): string => String(reference).replace(/.*\//, "");
    const mapping = discriminator.at("mapping").entries();
    const values = node
      .at(keyword)
      .items()
      .map((alternative) => {
        const name = lastStep(alternative.at("$ref").value);
        return [
          name,
          ...mapping.filter(([, target]) => lastStep(target.value) === name).map(([value]) => value),
        ];
      });
    this.discriminators.set(alternatives, { property: discriminator.at("propertyName").text(), values });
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
