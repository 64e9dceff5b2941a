import { DecodeError, decodeText, percentDecode } from "@wirebin/core";
import { decodeJson, isObject, toDecoded } from "@wirebin/input";
import { parseLenientYaml } from "@wirebin/input/lenient-yaml";
import { ContractError, ParseError } from "./errors.ts";
import type { Notices } from "./notices.ts";

/** Reads a file, or throws an error whose message says why not. */
export type ReadFile = (path: string) => Uint8Array;

const MAX_FILE_VALUES = 5_000_000;
const MAX_FILE_ALIASES = 100_000;

/** A value in a file, which knows its place. */
export class Node {
  readonly value: unknown;
  readonly file: string;
  readonly pointer: string;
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

function absolute(address: string, base: string): string {
  return (URL.canParse(address, base) ? new URL(address, base).href : address).replace(/#.*/, "");
}

/** The path of a file that another names. */
export function beside(file: string, relative: string): string {
  const steps = file.split(/[/\\]/).slice(0, -1);
  for (const step of relative.split("/")) {
    if (step === ".." && ![undefined, "", ".", ".."].includes(steps.at(-1))) steps.pop();
    else if (step !== ".") steps.push(step);
  }
  return steps.join("/");
}

/** The contract's files, each read once, and the references between them. */
export class Documents {
  private readonly read: ReadFile;
  private readonly roots = new Map<string, Node>();
  private readonly names = new Map<string, Map<string, Node>>();
  private readonly originals = new Map<string, unknown>();
  private readonly withDynamicAnchors = new Set<string>();
  private readonly earlyNotes: [what: string, place: string][] = [];
  private readonly resolving = new Set<unknown>();
  private notices: Notices | undefined;
  private readonly asked = new Set<string>();

  constructor(read: ReadFile) {
    this.read = read;
  }

  /** Every file that was asked for, also one that could not be read. */
  files(): string[] {
    return [...this.asked];
  }

  /** Puts a converted document in the place of a file's own, for all later references. */
  replaceRoot(file: string, value: unknown): Node {
    this.roots.set(file, new Node(value, file, ""));
    this.names.delete(file);
    return this.root(file);
  }

  text(file: string): string {
    this.asked.add(file);
    try {
      return this.decode(this.read(file), file);
    } catch (error) {
      throw new ContractError(file, (error as Error).message);
    }
  }

  /** Names where to announce how a file was read, also one that was read before. */
  reportTo(notices: Notices): void {
    this.notices = notices;
    for (const [what, place] of this.earlyNotes.splice(0)) notices.note(what, place);
  }

  private note(what: string, file: string, line?: number): void {
    this.earlyNotes.push([what, line === undefined ? file : `${file}:${line}`]);
    if (this.notices) this.reportTo(this.notices);
  }

  private decode(bytes: Uint8Array, file: string): string {
    try {
      return decodeText(bytes);
    } catch {
      this.note("UTF-8: the file was read as Windows-1252", file);
      return decodeText(bytes, "windows-1252");
    }
  }

  /** A node's value as the decoder gave it, with all digits of its numbers. */
  original({ file, pointer }: Node): unknown {
    const steps = pointer.split("/").slice(1);
    return steps.reduce(
      (value, step) => Object(value)[step.replaceAll("~1", "/").replaceAll("~0", "~")],
      this.originals.get(file),
    );
  }

  /** The dynamic anchors of the schema resource that a node is in. */
  dynamicAnchors({ file, base, resource }: Node): [string, Node][] {
    if (!this.withDynamicAnchors.has(file)) return [];
    const anchored = [...this.named(file)].filter(([uri, node]) => uri === `${base}#${node.dynamicAnchor}`);
    return [resource ?? this.root(file), ...anchored.map(([, node]) => node)].flatMap(
      (node): [string, Node][] => (node.dynamicAnchor === undefined ? [] : [[node.dynamicAnchor, node]]),
    );
  }

  root(file: string): Node {
    const root = this.roots.get(file) ?? new Node(this.parse(file), file, "");
    this.roots.set(file, root);
    return root;
  }

  /** The node itself, or what its chain of `$ref`s ends at. */
  follow(start: Node): Node {
    const seen = new Set<unknown>();
    let node = start;
    while (node.at("$ref").value !== undefined) {
      if (seen.has(node.value)) throw new ContractError(node, "this $ref leads back to itself");
      seen.add(node.value);
      node = this.resolve(node.at("$ref"));
    }
    return node;
  }

  /** What a reference points at. */
  resolve(reference: Node): Node {
    const [address = "", fragment = ""] = reference.text().split("#").map(percentDecode);
    const starts = address
      ? [this.locate(address, reference)]
      : [reference.resource, this.root(reference.file)];
    for (const start of starts) {
      const found = start && this.within(start, fragment);
      if (found?.value !== undefined) return found;
    }
    throw new ContractError(reference, `"${reference.text()}" points at nothing`);
  }

  private within(start: Node, fragment: string): Node | undefined {
    if (fragment !== "" && fragment[0] !== "/")
      return this.named(start.file).get(`${start.base}#${fragment}`);
    const steps = fragment.split("/").slice(1);
    return steps.reduce(
      (node, step) => this.member(node, step.replaceAll("~1", "/").replaceAll("~0", "~")),
      start,
    );
  }

  /** A step of a pointer. It goes on through a `$ref` such as `schemas: {$ref: all.yaml}`, as after bundling. */
  private member(node: Node, key: string): Node {
    const own = node.at(key);
    if (
      own.value !== undefined ||
      typeof node.at("$ref").value !== "string" ||
      this.resolving.has(node.value)
    )
      return own;
    this.resolving.add(node.value);
    try {
      const found = this.member(this.resolve(node.at("$ref")), key);
      if (found.value !== undefined)
        this.notices?.note("a pointer that leads through a $ref is outside the spec, but was followed", node);
      return found;
    } finally {
      this.resolving.delete(node.value);
    }
  }

  private locate(address: string, reference: Node): Node {
    const embedded = this.named(reference.file).get(absolute(address, reference.base));
    if (embedded) return embedded;
    if (/^([a-z][a-z\d+.-]*:|\/)/i.test(address)) {
      throw new ContractError(
        reference,
        `"${address}" is not a relative path; nothing is fetched, so save it beside the contract`,
      );
    }
    try {
      return this.root(beside(reference.file, address));
    } catch (error) {
      throw new (error instanceof ParseError ? ParseError : ContractError)(
        reference,
        (error as Error).message,
      );
    }
  }

  /** The schemas of a file by their `$id` and `$anchor`. */
  private named(file: string): Map<string, Node> {
    const known = this.names.get(file);
    if (known) return known;
    const names = new Map<string, Node>();
    const visit = (node: Node): void => {
      if (typeof node.value !== "object" || node.value === null) return;
      const { $anchor, $dynamicAnchor } = node.value as Record<string, unknown>;
      if (node.resource === node) names.set(node.base, node);
      for (const anchor of [$anchor, $dynamicAnchor, node.id?.split("#")[1]])
        if (anchor && typeof anchor === "string") names.set(`${node.base}#${anchor}`, node);
      const holdsNames = /\/(properties|\$defs|definitions|schemas)$/.test(node.pointer);
      for (const key of Object.keys(node.value))
        if (holdsNames || !/^(const|enum|examples?)$/.test(key)) visit(node.at(key));
    };
    visit(this.root(file));
    this.names.set(file, names);
    return names;
  }

  private parse(file: string): unknown {
    const text = this.text(file);
    if (text.trim() === "") throw new ParseError(file, "the file is empty");
    const isJson = /\.json$/i.test(file) || (!/\.ya?ml$/i.test(file) && /^\s*[{[]/.test(text));
    try {
      const note = (what: string, line?: number): void => this.note(what, file, line);
      const { value, original } = isJson
        ? decodeJson(text, MAX_FILE_VALUES)
        : toDecoded(parseLenientYaml(text, MAX_FILE_ALIASES, MAX_FILE_VALUES, note), false, MAX_FILE_VALUES);
      this.originals.set(file, original);
      if (/\$(dynamic|recursive)Anchor/.test(text)) this.withDynamicAnchors.add(file);
      return value;
    } catch (error) {
      throw error instanceof DecodeError ? new ParseError(file, error.message) : error;
    }
  }
}
