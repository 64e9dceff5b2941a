import { DecodeError, decodeText, percentDecode } from "@wirebin/core";
import { isObject, parseJson, toJsonData } from "@wirebin/input";
import { parseYaml } from "@wirebin/input/yaml";

/** Reads a file, or throws an error whose message says why not. */
export type ReadFile = (path: string) => Uint8Array;

const MAX_FILE_VALUES = 5_000_000;
const MAX_FILE_ALIASES = 100_000;

/** What stops start-up: the place, and the cause. */
export class ContractError extends Error {
  constructor(place: string | Node, cause: string) {
    super(`${place}: ${cause}`);
  }
}

/** A value in a file, which knows its place. */
export class Node {
  readonly value: unknown;
  readonly file: string;
  readonly pointer: string;
  /** The nearest schema around it that has an `$id`, against which `#` is resolved. */
  readonly resource: Node | undefined;

  constructor(value: unknown, file: string, pointer: string, resource?: Node) {
    this.value = value;
    this.file = file;
    this.pointer = pointer;
    this.resource =
      isObject(value) && typeof value.$id === "string" && value.$id[0] !== "#" ? this : resource;
  }

  /** A member. Its value is undefined if there is none. */
  at(key: string | number): Node {
    const { value } = this;
    const member =
      typeof value === "object" && value !== null && Object.hasOwn(value, key)
        ? Reflect.get(value, key)
        : undefined;
    const step = String(key).replaceAll("~", "~0").replaceAll("/", "~1");
    return new Node(member, this.file, `${this.pointer}/${step}`, this.resource);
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
      return decodeText(this.read(file));
    } catch (error) {
      throw new ContractError(file, (error as Error).message);
    }
  }

  root(file: string): Node {
    const root = this.roots.get(file) ?? new Node(this.parse(file), file, "");
    this.roots.set(file, root);
    return root;
  }

  /** The node itself, or what its chain of `$ref`s ends at. */
  follow(node: Node, seen: readonly unknown[] = []): Node {
    if (node.at("$ref").value === undefined) return node;
    if (seen.includes(node.value)) throw new ContractError(node, "this $ref leads back to itself");
    return this.follow(this.resolve(node.at("$ref")), [...seen, node.value]);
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
    if (fragment !== "" && fragment[0] !== "/") return this.named(start.file).get(`#${fragment}`);
    const steps = fragment.split("/").slice(1);
    return steps.reduce((node, step) => node.at(step.replaceAll("~1", "/").replaceAll("~0", "~")), start);
  }

  private locate(address: string, reference: Node): Node {
    const base = reference.resource?.at("$id").text() ?? "";
    const names = this.named(reference.file);
    const embedded =
      names.get(address) ??
      (URL.canParse(address, base) ? names.get(new URL(address, base).href) : undefined);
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
      throw new ContractError(reference, (error as Error).message);
    }
  }

  /** The schemas of a file by their `$id` and `$anchor`. */
  private named(file: string): Map<string, Node> {
    const known = this.names.get(file);
    if (known) return known;
    const names = new Map<string, Node>();
    const visit = (node: Node): void => {
      if (typeof node.value !== "object" || node.value === null) return;
      const { $id, $anchor, $dynamicAnchor } = node.value as Record<string, unknown>;
      if (typeof $id === "string") names.set($id.replace(/#$/, ""), node);
      for (const anchor of [$anchor, $dynamicAnchor])
        if (typeof anchor === "string") names.set(`#${anchor}`, node);
      for (const key of Object.keys(node.value)) visit(node.at(key));
    };
    visit(this.root(file));
    this.names.set(file, names);
    return names;
  }

  private parse(file: string): unknown {
    const text = this.text(file);
    if (text.trim() === "") throw new ContractError(file, "the file is empty");
    const isJson = /\.json$/i.test(file) || (!/\.ya?ml$/i.test(file) && /^\s*[{[]/.test(text));
    try {
      return toJsonData(
        isJson ? parseJson(text, MAX_FILE_VALUES) : parseYaml(text, MAX_FILE_ALIASES, MAX_FILE_VALUES),
        MAX_FILE_VALUES,
      );
    } catch (error) {
      throw error instanceof DecodeError ? new ContractError(file, error.message) : error;
    }
  }
}
