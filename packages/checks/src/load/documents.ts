import { DecodeError, decodeText, percentDecode } from "@wirebin/core";
import { decodeJson, toDecoded } from "@wirebin/input";
import { parseLenientYaml } from "@wirebin/input/lenient-yaml";
import { ContractError, ParseError } from "./errors.ts";
import { absolute, Node } from "./node.ts";
import type { Notices } from "./notices.ts";

/** Reads a file, or throws an error whose message says why not. */
export type ReadFile = (path: string) => Uint8Array;

const MAX_FILE_VALUES = 5_000_000;
const MAX_FILE_ALIASES = 100_000;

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
