import { isObject } from "@wirebin/input";
import { ContractError } from "./errors.ts";

/** A value in a file, which knows its place. */
export class Node {
  readonly value: unknown;
  readonly file: string;
  readonly pointer: string;
  readonly parent: Node | undefined;
  /** The nearest schema around it that has an `$id`, against which `#` is resolved. */
  readonly resource: Node | undefined;
  /** The URI against which its references are resolved. */
  readonly base: string;
  /** Under a `$schema` of draft 7 or earlier, where the siblings of `$ref` are ignored. */
  readonly isOldDraft: boolean;
  /** Its `$id`, which draft 4 calls `id`. */
  readonly id: string | undefined;
  private readonly idKeyword: "$id" | "id";

  constructor(value: unknown, file: string, pointer: string, parent?: Node) {
    this.value = value;
    this.file = file;
    this.pointer = pointer;
    this.parent = parent;
    const fields = isObject(value) ? value : {};
    const { $schema, $ref } = fields;
    this.isOldDraft = typeof $schema === "string" ? /draft-0\d/.test($schema) : (parent?.isOldDraft ?? false);
    this.idKeyword = parent && typeof $schema !== "string" ? parent.idKeyword : idKeywordOf(fields);
    const id = fields.$id ?? fields[this.idKeyword];
    this.id = typeof id === "string" ? id : undefined;
    const outer = parent?.base ?? new URL(encodeURI(file), "file:///").href;
    const hasId =
      typeof id === "string" && id[0] !== "#" && !(this.isOldDraft && $ref !== undefined && parent);
    this.base = hasId ? absolute(id, outer) : outer;
    this.resource = hasId ? this : parent?.resource;
  }

  /** The name by which a `$dynamicRef` finds it. That of a `$recursiveAnchor` is empty, as in `$recursiveRef: "#"`. */
  get dynamicAnchor(): string | undefined {
    const { $dynamicAnchor, $recursiveAnchor } = isObject(this.value) ? this.value : {};
    if (typeof $dynamicAnchor === "string") return $dynamicAnchor;
    return $recursiveAnchor === true ? "" : undefined;
  }

  /** A member. Its value is undefined if there is none. */
  at(key: string | number): Node {
    const { value } = this;
    const member =
      typeof value === "object" && value !== null && Object.hasOwn(value, key)
        ? Reflect.get(value, key)
        : undefined;
    const step = String(key).replaceAll("~", "~0").replaceAll("/", "~1");
    return new Node(member, this.file, `${this.pointer}/${step}`, this);
  }

  entries(): [string, Node][] {
    if (this.value !== undefined && !isObject(this.value))
      throw new ContractError(this, "expected an object");
    return Object.keys(this.value ?? {}).map((key) => [key, this.at(key)]);
  }

  items(): Node[] {
    const { value = [] } = this;
    if (!Array.isArray(value)) throw new ContractError(this, "expected a list");
    return value.map((_item, index) => this.at(index));
  }

  text(): string {
    if (typeof this.value !== "string") throw new ContractError(this, "expected a string");
    return this.value;
  }

  /** A switch. "true" in quotes is refused rather than taken for false. */
  flag(): boolean | undefined {
    if (this.value === undefined || typeof this.value === "boolean") return this.value;
    throw new ContractError(this, "expected true or false");
  }

  toString(): string {
    return this.pointer === "" ? this.file : `${this.file}#${this.pointer}`;
  }
}

/** Goes by the draft that a schema names or, if it names none, by the keyword that it has itself. */
function idKeywordOf({ $schema, id }: Record<string, unknown>): "$id" | "id" {
  const draft = /draft[-/](\d+)/.exec(String($schema))?.[1];
  return (draft === undefined ? typeof id === "string" : Number(draft) <= 4) ? "id" : "$id";
}

/** An address resolved against a base, without its fragment. */
export function absolute(address: string, base: string): string {
  return (URL.canParse(address, base) ? new URL(address, base).href : address).replace(/#.*/, "");
}
