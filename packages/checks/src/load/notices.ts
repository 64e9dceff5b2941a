import { remembered } from "@wirebin/input";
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
  private readonly urgent = new Set<string>();
  private readonly flaws = new Map<string, string[]>();

  /** Announces a rule that is not enforced. */
  add(what: string, place: Place): void {
    this.record("not enforced", what, place);
  }

  /** The same for one that must be among the few that stderr shows. */
  addUrgent(what: string, place: Place): void {
    this.urgent.add(what);
    this.add(what, place);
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
      remembered(this.flaws, what, () => []).push(error.place);
      return undefined;
    }
  }

  /** The places at which `tolerate` met a flaw in such a spot. */
  flawsIn(what: string): readonly string[] {
    return this.flaws.get(what) ?? [];
  }

  /** In the order found, with the urgent ones first. */
  list(): Notice[] {
    const all = [...this.found].sort(([a], [b]) => Number(this.urgent.has(b)) - Number(this.urgent.has(a)));
    return all.map(([what, { kind, places }]) => {
      const [first] = places;
      const text = `${what} (${first}${places.size > 1 ? ` and ${places.size - 1} more` : ""})`;
      return { kind, text, places: [...places] };
    });
  }

  private record(kind: Notice["kind"], what: string, place: Place): void {
    const entry = this.found.get(what) ?? { kind, places: new Set() };
    entry.places.add(String(place));
    this.found.set(what, entry);
  }
}
