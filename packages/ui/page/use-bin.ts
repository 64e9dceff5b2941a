import type { Refusals } from "@wirebin/core";
import { useEffect, useState } from "preact/hooks";
import { type Access, ApiError, type BinInfo, type Captured, call, streamEvents } from "./api.ts";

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
  readonly refused: Refusals | undefined;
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
  const [refused, setRefused] = useState<Refusals>();
  const [state, setState] = useState<LiveBin["state"]>("connecting");
  const [failure, setFailure] = useState<string>();

  useEffect(() => {
    let isMounted = true;
    let attempt = new AbortController();
    let after = "0";
    let watchdog: ReturnType<typeof setTimeout> | undefined;
    const expectLife = (): void => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => attempt.abort(), SILENCE_MS);
    };
    const follow = async (): Promise<void> => {
      attempt = new AbortController();
      const { signal } = attempt;
      expectLife();
      const current: BinInfo = await (await call(access, "", { signal })).json();
      setInfo(current);
      setRefused(current.refused);
      const response = await call(access, `/events?after=${after}`, { signal });
      setState("live");
      for await (const events of streamEvents(response)) {
        expectLife();
        const arrived: Captured[] = [];
        for (const { event, id, data } of events) {
          after = id ?? after;
          if (data === undefined) continue;
          const value = JSON.parse(data);
          if (event === undefined) arrived.unshift({ ...value, source: data });
          else if (event === "refused") setRefused(value.count > 0 ? value : undefined);
          else if (value.restarted) {
            // The ids start again, and would clash with those that are shown.
            arrived.length = 0;
            setRequests([]);
          }
        }
        if (arrived.length > 0) setRequests((known) => newest([...arrived, ...known]));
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

  return { info, requests, refused, state, failure, setInfo, forget: () => setRequests([]) };
}

function newest(requests: Captured[]): Captured[] {
  let text = 0;
  return requests.filter(({ source }, index) => {
    text += source.length;
    return index === 0 || (index < MAX_SHOWN && text <= MAX_TEXT);
  });
}
