// Rules that follow their files. Each file that a load asks for, even in vain, is stamped just before it is
// read, and a different stamp later means another load. Stamps go by path, not by an open file, so a rename
// or a swapped symbolic link counts like a write. Nothing here holds a timer or a watcher.
import type { ReadFile } from "./documents.ts";

export interface Source<Rules> {
  readonly read: ReadFile;
  /** A text that changes when the file at this path does. */
  stamp(path: string): string;
  load(read: ReadFile): Promise<Rules>;
  onReload(rules: Rules): void;
  onFailure(error: Error): void;
}

export interface Live<Rules> {
  /** The rules last loaded. */
  loaded(): Rules;
  /** The same, after a look at their files and a reload if one is due. */
  current(): Promise<Rules>;
}

/**
 * Loads the rules or throws. A later load that fails leaves the last good rules in place. So does one that
 * misses a file which they had: a first load does without it, but now it is most likely being replaced.
 */
export async function liveRules<Rules>(source: Source<Rules>): Promise<Live<Rules>> {
  const stamps = new Map<string, string>();
  let lastGoodFiles = new Set<string>();
  const load = async (): Promise<Rules> => {
    stamps.clear();
    const files = new Set<string>();
    let loss: Error | undefined;
    const loaded = await source.load((path) => {
      if (!stamps.has(path)) stamps.set(path, source.stamp(path));
      try {
        const bytes = source.read(path);
        files.add(path);
        return bytes;
      } catch (error) {
        if (lastGoodFiles.has(path)) loss ??= new Error(`${path}: ${(error as Error).message}`);
        throw error;
      }
    });
    if (loss) throw loss;
    lastGoodFiles = files;
    return loaded;
  };
  let rules = await load();
  let loading: Promise<void> | undefined;
  const reload = async (): Promise<void> => {
    try {
      rules = await load();
      source.onReload(rules);
    } catch (error) {
      source.onFailure(error as Error);
    }
  };
  const current = async (): Promise<Rules> => {
    if (!loading && [...stamps].some(([path, stamp]) => source.stamp(path) !== stamp)) {
      loading = reload().finally(() => {
        loading = undefined;
      });
    }
    await loading;
    return rules;
  };
  return { loaded: () => rules, current };
}
