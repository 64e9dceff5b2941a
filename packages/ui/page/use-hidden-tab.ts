// A browser allows six connections to a server, so a hidden tab holds none. It polls for a count instead.
import { useEffect, useState } from "preact/hooks";
import { type Access, ApiError, readPages } from "./api.ts";

const POLL_MS = 2000;

export function useIsVisible(): boolean {
  const [isVisible, setVisible] = useState(!document.hidden);
  useEffect(() => {
    const update = (): void => setVisible(!document.hidden);
    document.addEventListener("visibilitychange", update);
    update();
    return () => document.removeEventListener("visibilitychange", update);
  }, []);
  return isVisible;
}

/** How many requests have arrived after `seen`, while the tab is hidden. Zero while it is shown. */
export function useUnseenCount(
  { id, key }: Access,
  isVisible: boolean,
  seen: { readonly current: string },
): number {
  const [count, setCount] = useState(0);
  useEffect(() => {
    if (isVisible) return setCount(0);
    const shown = new AbortController();
    let cursor = seen.current;
    const poll = async (): Promise<void> => {
      try {
        for await (const page of readPages({ id, key }, cursor, shown.signal)) {
          cursor = page.cursor;
          setCount((before) => before + page.requests.length);
        }
      } catch (error) {
        // The page says what became of the bin once it is shown again.
        if (error instanceof ApiError && [401, 404].includes(error.status)) return;
      }
      if (!shown.signal.aborted) timer = setTimeout(poll, POLL_MS);
    };
    let timer = setTimeout(poll, POLL_MS);
    return () => {
      shown.abort();
      clearTimeout(timer);
    };
  }, [id, key, isVisible, seen]);
  return count;
}
