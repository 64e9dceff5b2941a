// Reads what an operation says of its responses. A large contract has thousands, so each is read when first needed.
import { isObject, remembered, type Schema, Validator, withOriginals } from "@wirebin/input";
import type { Contract } from "../load/contract.ts";
import type { Documents } from "../load/documents.ts";
import { ContractError } from "../load/errors.ts";
import type { Operation } from "../load/model.ts";
import type { Node } from "../load/node.ts";
import { Notices } from "../load/notices.ts";
import { Linker } from "../schema/linker.ts";

const STATUS_KEY = /^([2-5](\d\d|XX)|default)$/;

export interface Example {
  /** Its key under `examples`. */
  readonly name: string | undefined;
  readonly value: unknown;
  /** The same with all the digits of its numbers. */
  readonly original: unknown;
  /** It is the very text to send. */
  readonly isSerialized: boolean;
}

/** A body of one media type, or a header. */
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

export interface Response {
  readonly headers: readonly Described[];
  readonly content: readonly Described[];
  /** What could not be read. */
  readonly flaws: readonly string[];
}

export class Responses {
  readonly validator: Validator;
  private readonly documents: Documents;
  private readonly linker: Linker;
  private readonly declared = new Map<Operation, ReadonlyMap<string, Node>>();
  private readonly read = new Map<Node, Response>();

  constructor({ documents, version }: Contract) {
    this.documents = documents;
    // Its notices are about rules that no request is held to, which says nothing of a reply.
    this.linker = new Linker(documents, new Notices(), version, true);
    this.validator = new Validator(this.linker.shapes, { excuses: "writeOnly" });
  }

  /** An operation's responses, by keys such as `200`, `4XX` and `default`. */
  of(operation: Operation): ReadonlyMap<string, Node> {
    return remembered(this.declared, operation, () => {
      const entries =
        this.tolerant([], () => operation.responses && this.entriesOf(operation.responses)) ?? [];
      const keyed = entries.map(([key, node]) => [key.replace(/xx$/i, "XX"), node] as const);
      return new Map(keyed.filter(([key]) => STATUS_KEY.test(key)));
    });
  }

  response(reference: Node): Response {
    return remembered(this.read, reference, () => {
      const flaws: string[] = [];
      const node = this.tolerant(flaws, () => this.documents.follow(reference));
      const all = (field: string): Described[] =>
        (this.tolerant(flaws, () => node && this.entriesOf(node.at(field))) ?? []).flatMap(
          ([name, each]) =>
            this.tolerant(flaws, () => this.describe(name, this.documents.follow(each), flaws)) ?? [],
        );
      return { headers: all("headers"), content: all("content"), flaws };
    });
  }

  private describe(name: string, node: Node, flaws: string[]): Described {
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

  private entriesOf(node: Node): [string, Node][] {
    return this.documents.follow(node).entries();
  }

  /** A flaw costs only its own spot. */
  private tolerant<T>(flaws: string[], read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof ContractError)) throw error;
      flaws.push(`a part of the response cannot be read: ${error.reason}`);
      return undefined;
    }
  }
}
