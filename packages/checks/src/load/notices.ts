import { ContractError, ParseError } from "./errors.ts";

/** Something that the operator should know about a contract. */
export interface Notice {
  /** `not enforced` is a rule that no request is held to. A `note` says how something unusual was read. */
  readonly kind: "not enforced" | "note";
  /** What it is, and the first of its places. */
  readonly text: string;
  readonly places: readonly string[];
}

type Place = { toString(): string };

/** Collects a contract's notices: each thing once, with its places. */
export class Notices {
  private readonly found = new Map<string, { kind: Notice["kind"]; places: Set<string> }>();

  /** Announces a rule that is not enforced. */
  add(what: string, place: Place): void {
    this.record("not enforced", what, place);
  }

  /** Announces how something unusual was read. */
  note(what: string, place: Place): void {
    this.record("note", what, place);
  }

  /** Reads one spot of the contract. If it is flawed, announces `what` as not enforced, and gives undefined. */
  tolerate<T>(what: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof ContractError) || error instanceof ParseError) throw error;
      this.add(`${what}: ${error.reason}`, error.place);
      return undefined;
    }
  }

  /** In the order found, but for those about a secret: they come first, since stderr shows only the first few. */
  list(): Notice[] {
    const all = [...this.found].map(([what, { kind, places }]) => {
      const [first] = places;
      const text = `${what} (${first}${places.size > 1 ? ` and ${places.size - 1} more` : ""})`;
      return { kind, text, places: [...places] };
    });
    const isUrgent = ({ text }: Notice): number => Number(text.startsWith("--contract-secret"));
    return all.sort((a, b) => isUrgent(b) - isUrgent(a));
  }

  private record(kind: Notice["kind"], what: string, place: Place): void {
    const entry = this.found.get(what) ?? { kind, places: new Set() };
    entry.places.add(String(place));
    this.found.set(what, entry);
  }
}
