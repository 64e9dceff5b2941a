import { useEffect, useState } from "preact/hooks";

export interface Loaded<T> {
  readonly value?: T | undefined;
  readonly error?: string;
}

/**
 * Loads a value, and again whenever the visitor comes back to the page, perhaps from editing the contract.
 * Polling would fill the request log, which is what they may be watching. `load` is taken from the first render.
 */
export function useLoaded<T>(load: (() => Promise<T>) | undefined): Loaded<T> {
  const [loaded, setLoaded] = useState<Loaded<T>>({});
  useEffect(() => {
    if (!load) return;
    let latest = 0;
    const refresh = (): void => {
      const turn = ++latest;
      load().then(
        (value) => turn === latest && setLoaded({ value }),
        ({ message }: Error) => turn === latest && setLoaded(({ value }) => ({ value, error: message })),
      );
    };
    refresh();
    addEventListener("focus", refresh);
    return () => removeEventListener("focus", refresh);
  }, []);
  return loaded;
}
