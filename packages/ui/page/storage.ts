// What the browser remembers. Storage may be forbidden or full, and the page then works without it.

type Area = "localStorage" | "sessionStorage";

/** Two servers behind one proxy share an origin, so the page's path is part of each name. */
const nameOf = (name: string): string => `wirebin:${location.pathname.replace(/\/$/, "")}:${name}`;

export function load(area: Area, name: string): string | null {
  try {
    return window[area].getItem(nameOf(name));
  } catch {
    return null;
  }
}

export function save(area: Area, name: string, value: string): void {
  try {
    window[area].setItem(nameOf(name), value);
  } catch {
    // Nothing depends on being remembered.
  }
}

const MAX_REMEMBERED = 50;

export interface RememberedBin {
  readonly id: string;
  readonly key: string;
  /** What the user calls it. The server does not know of this. */
  readonly name?: string | undefined;
  /** Its newest request when it was last open, in a few words. */
  readonly latest?: string | undefined;
  /** When it was last opened, in milliseconds since 1970. */
  readonly openedAt?: number;
  /** The `rowKey` of the selected request. */
  readonly selected?: string | undefined;
}

/** The bins that this browser has opened, the latest first. */
export function rememberedBins(): RememberedBin[] {
  try {
    const bins: RememberedBin[] = JSON.parse(load("localStorage", "bins") ?? "[]");
    return bins.filter((bin) => typeof bin?.id === "string" && typeof bin.key === "string");
  } catch {
    return [];
  }
}

function saveBins(bins: RememberedBin[]): void {
  save("localStorage", "bins", JSON.stringify(bins.slice(0, MAX_REMEMBERED)));
}

export function rememberBin({ id, key }: RememberedBin): void {
  const bins = rememberedBins();
  saveBins([
    { ...bins.find((bin) => bin.id === id), id, key, openedAt: Date.now() },
    ...bins.filter((bin) => bin.id !== id),
  ]);
}

export function rememberedBin(id: string): RememberedBin | undefined {
  return rememberedBins().find((bin) => bin.id === id);
}

export function updateBin(id: string, change: Pick<RememberedBin, "name" | "latest" | "selected">): void {
  saveBins(rememberedBins().map((bin) => (bin.id === id ? { ...bin, ...change } : bin)));
}

export function forgetBin(id: string): void {
  saveBins(rememberedBins().filter((bin) => bin.id !== id));
}
