/** What a contract asks for that is not enforced: each thing once, with its first place. */
export class Notices {
  private readonly found = new Map<string, { place: string; count: number }>();

  add(what: string, place: { toString(): string }): void {
    const entry = this.found.get(what) ?? { place: String(place), count: 0 };
    entry.count++;
    this.found.set(what, entry);
  }

  list(): string[] {
    return [...this.found].map(
      ([what, { place, count }]) => `${what} (${place}${count > 1 ? ` and ${count - 1} more` : ""})`,
    );
  }
}
