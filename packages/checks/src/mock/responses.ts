// Reads what an operation says of its responses. A large contract has thousands, so each is read when first needed.
import { remembered, type Validator } from "@wirebin/input";
import type { Contract } from "../load/contract.ts";
import type { Documents } from "../load/documents.ts";
import type { Operation } from "../load/model.ts";
import type { Node } from "../load/node.ts";
import { type Described, Describer } from "./describer.ts";

const STATUS_KEY = /^([2-5](\d\d|XX)|default)$/;

export interface Response {
  readonly headers: readonly Described[];
  readonly content: readonly Described[];
  /** What could not be read. */
  readonly flaws: readonly string[];
}

export class Responses {
  readonly validator: Validator;
  private readonly documents: Documents;
  private readonly describer: Describer;
  private readonly declared = new Map<Operation, ReadonlyMap<string, Node>>();
  private readonly read = new Map<Node, Response>();

  constructor(contract: Contract) {
    this.documents = contract.documents;
    this.describer = new Describer(contract, "reply");
    this.validator = this.describer.validator;
  }

  /** An operation's responses, by keys such as `200`, `4XX` and `default`. */
  of(operation: Operation): ReadonlyMap<string, Node> {
    const { describer } = this;
    return remembered(this.declared, operation, () => {
      const entries =
        describer.tolerant([], () => operation.responses && describer.entriesOf(operation.responses)) ?? [];
      const keyed = entries.map(([key, node]) => [key.replace(/xx$/i, "XX"), node] as const);
      return new Map(keyed.filter(([key]) => STATUS_KEY.test(key)));
    });
  }

  response(reference: Node): Response {
    const { describer } = this;
    return remembered(this.read, reference, () => {
      const flaws: string[] = [];
      const node = describer.tolerant(flaws, () => this.documents.follow(reference));
      const all = (field: string): Described[] =>
        (describer.tolerant(flaws, () => node && describer.entriesOf(node.at(field))) ?? []).flatMap(
          ([name, each]) =>
            describer.tolerant(flaws, () => describer.describe(name, this.documents.follow(each), flaws)) ??
            [],
        );
      return { headers: all("headers"), content: all("content"), flaws };
    });
  }
}
