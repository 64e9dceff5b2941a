import { useEffect, useState } from "preact/hooks";
import { type Access, ApiError, type BinInfo, type Captured, call, captures } from "./api.ts";

const RETRY_MS = 1000;
/** The server's heartbeat comes every 15 s. */
const SILENCE_MS = 40_000;
/** The page keeps the newest requests, up to this many and this much text. */
const MAX_SHOWN = 1000;
const MAX_TEXT = 256 * 1024 * 1024;

export interface LiveBin {
  readonly info: BinInfo | undefined;
  /** Newest first. */
  readonly requests: readonly Captured[];
  readonly state: "connecting" | "live" | "offline";
  /** Why the bin cannot be shown at all. */
  readonly failure: string | undefined;
  setInfo(info: BinInfo): void;
  forget(): void;
}

/** Follows a bin, and resumes where it left off when the connection drops. */
export function useBin(access: Access): LiveBin {
  const [info, setInfo] = useState<BinInfo>();
  const [requests, setRequests] = useState<readonly Captured[]>([]);
  const [state, setState] = useState<LiveBin["state"]>("connecting");
  const [failure, setFailure] = useState<string>();

  useEffect(() => {
    let isMounted = true;
    let attempt = new AbortController();
    let after = 0;
    let watchdog: ReturnType<typeof setTimeout> | undefined;
    const expectLife = (): void => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => attempt.abort(), SILENCE_MS);
    };
    const follow = async (): Promise<void> => {
      attempt = new AbortController();
      const { signal } = attempt;
      expectLife();
      setInfo(await (await call(access, "", { signal })).json());
      // A declared bin counts from 1 again after a restart without Redis.
      if (
        after > 0 &&
        (await (await call(access, `/requests?after=${after - 1}&limit=1`, { signal })).json()).requests
          .length === 0
      ) {
        after = 0;
        setRequests([]);
      }
      const response = await call(access, `/events?after=${after}`, { signal });
      setState("live");
      for await (const batch of captures(response)) {
        expectLife();
        after = batch.at(-1)?.id ?? after;
        if (batch.length > 0) setRequests((known) => newest([...batch.toReversed(), ...known]));
      }
    };
    void (async () => {
      while (isMounted) {
        const error = await follow().catch((thrown: unknown) => thrown);
        if (error instanceof ApiError && [401, 404].includes(error.status)) return setFailure(error.message);
        setState("offline");
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    })();
    return () => {
      isMounted = false;
      attempt.abort();
      clearTimeout(watchdog);
    };
  }, [access]);

  return { info, requests, state, failure, setInfo, forget: () => setRequests([]) };
}

function newest(requests: Captured[]): Captured[] {
  let text = 0;
  return requests.filter(({ source }, index) => {
    text += source.length;
    return index === 0 || (index < MAX_SHOWN && text <= MAX_TEXT);
  });
}
