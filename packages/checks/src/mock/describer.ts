// Reads the schema and the examples of a body, a header or a parameter, to make a value of it.
import { isObject, type Schema, Validator, withOriginals } from "@wirebin/input";
import type { Contract } from "../load/contract.ts";
import type { Documents } from "../load/documents.ts";
import { ContractError } from "../load/errors.ts";
import type { Node } from "../load/node.ts";
import { Notices } from "../load/notices.ts";
import { Linker } from "../schema/linker.ts";

export interface Example {
  /** Its key under `examples`. */
  readonly name: string | undefined;
  readonly value: unknown;
  /** The same with all the digits of its numbers. */
  readonly original: unknown;
  /** It is the very text to send. */
  readonly isSerialized: boolean;
}

/** A body of one media type, a header or a parameter. */
export interface Described {
  /** The media type or range, or the header's name. */
  readonly name: string;
  readonly schema: Schema | undefined;
  /** For a stream, the schema of each of its items. */
  readonly itemSchema: Schema | undefined;
  readonly examples: readonly Example[];
  /** How a header writes an object: as JSON, as `a=1,b=2` or as `a,1,b,2`. */
  readonly style: "json" | "exploded" | "simple";
}

export class Describer {
  readonly validator: Validator;
  private readonly documents: Documents;
  private readonly linker: Linker;

  constructor({ documents, version }: Contract, direction: "request" | "reply") {
    this.documents = documents;
    // Its notices are about rules that no request is held to, which says nothing of an example.
    this.linker = new Linker(documents, new Notices(), version, true);
    this.validator = new Validator(this.linker.shapes, {
      excuses: direction === "reply" ? "writeOnly" : "readOnly",
    });
  }

  describe(name: string, node: Node, flaws: string[]): Described {
    // A header may have one media type in place of a schema.
    const [media] = node.at("schema").value === undefined ? this.entriesOf(node.at("content")) : [];
    if (media) return { ...this.describe(name, media[1], flaws), style: "json" };
    const link = (field: string): Schema | undefined =>
      node.at(field).value === undefined ? undefined : this.linker.link(node.at(field));
    const listed = node.at("examples");
    const examples = [
      this.example(undefined, node.at("example")),
      ...(Array.isArray(listed.value)
        ? listed.items().map((each) => this.example(undefined, each))
        : (this.tolerant(flaws, () => this.entriesOf(listed)) ?? []).map(([key, each]) =>
            this.tolerant(flaws, () => this.namedExample(key, each)),
          )),
    ];
    return {
      name,
      schema: link("schema"),
      itemSchema: link("itemSchema"),
      examples: examples.filter((each) => each !== undefined),
      style: node.at("explode").value === true ? "exploded" : "simple",
    };
  }

  private namedExample(name: string, reference: Node): Example | undefined {
    const node = this.documents.follow(reference);
    const serialized =
      typeof node.at("serializedValue").value === "string" ? node.at("serializedValue") : undefined;
    if (serialized) return this.example(name, serialized, true);
    const example = this.example(name, node.at("dataValue")) ?? this.example(name, node.at("value"));
    if (example || isObject(node.value)) return example;
    return this.example(name, node);
  }

  private example(name: string | undefined, node: Node, isSerialized = false): Example | undefined {
    const { value } = node;
    return value === undefined
      ? undefined
      : { name, value, original: withOriginals(value, this.documents.original(node)), isSerialized };
  }

  entriesOf(node: Node): [string, Node][] {
    return this.documents.follow(node).entries();
  }

  /** A flaw costs only its own spot. */
  tolerant<T>(flaws: string[], read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof ContractError)) throw error;
      flaws.push(`a part of the response cannot be read: ${error.reason}`);
      return undefined;
    }
  }
}
