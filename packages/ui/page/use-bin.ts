// Follows a bin's event stream: reconnects, pauses while the tab is hidden, and keeps what it has shown.
import type { Refusals } from "@wirebin/core";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Access, ApiError, type BinInfo, type Captured, call, readPages, streamEvents } from "./api.ts";
import { rememberBin } from "./storage.ts";
import { useIsVisible, useUnseenCount } from "./use-hidden-tab.ts";

const RETRY_MS = 1000;
/** The server's heartbeat comes every 15 s. */
const SILENCE_MS = 40_000;
/** The stream does not tell of drops, so they are asked for, at most this often. */
const COUNT_DROPS_MS = 1000;
/** The page keeps the newest requests, up to this many and this much text. */
const MAX_SHOWN = 1000;
const MAX_TEXT = 256 * 1024 * 1024;

export interface Row extends Captured {
  /** From before the bin started afresh, so the server no longer has it. */
  readonly isEarlier?: true;
}

/** Ids start again when a bin does, so an id alone does not tell rows apart. */
export const rowKey = ({ id, timestamp }: Pick<Row, "id" | "timestamp">): string => `${id}@${timestamp}`;

interface Listing {
  /** Newest first. */
  readonly requests: readonly Row[];
  /** How many the page let go, to stay within its own limits. */
  readonly unlisted: number;
  readonly hasRestarted: boolean;
}

const EMPTY: Listing = { requests: [], unlisted: 0, hasRestarted: false };

export interface LiveBin extends Listing {
  readonly info: BinInfo | undefined;
  readonly dropped: number;
  readonly refused: Refusals | undefined;
  readonly state: "connecting" | "live" | "paused" | "offline" | "gone" | "locked";
  /** The server's words for why the bin is gone or locked. */
  readonly failure: string | undefined;
  /** How many requests arrived while the tab was hidden. */
  readonly unseen: number;
  setInfo(info: BinInfo): void;
  /** Reads the signatures' verdicts again, since a new secret changes those of stored requests. */
  refreshVerdicts(): Promise<void>;
  forget(): void;
}

export function useBin({ id, key }: Access): LiveBin {
  const [info, setInfo] = useState<BinInfo>();
  const [listing, setListing] = useState(EMPTY);
  const [dropped, setDropped] = useState(0);
  const [refused, setRefused] = useState<Refusals>();
  const [state, setState] = useState<LiveBin["state"]>("connecting");
  const [failure, setFailure] = useState<string>();
  const isVisible = useIsVisible();
  const cursor = useRef("0");
  const unseen = useUnseenCount({ id, key }, isVisible, cursor);

  useEffect(() => {
    if (!isVisible) return setState("paused");
    const access = { id, key };
    let isWanted = true;
    let attempt = new AbortController();
    let watchdog: ReturnType<typeof setTimeout> | undefined;
    let dropsTimer: ReturnType<typeof setTimeout> | undefined;
    const expectLife = (): void => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => attempt.abort(), SILENCE_MS);
    };
    const countDrops = (): void => {
      dropsTimer = undefined;
      call(access, `/requests?after=${encodeURIComponent(cursor.current)}&limit=1`, {
        signal: attempt.signal,
      })
        .then(async (response) => setDropped((await response.json()).dropped))
        // The stream reports a lost connection, and its next event or heartbeat asks again.
        .catch(() => {});
    };
    const follow = async (): Promise<void> => {
      attempt = new AbortController();
      const { signal } = attempt;
      expectLife();
      const current: BinInfo = await (await call(access, "", { signal })).json();
      rememberBin(access);
      setInfo(current);
      setRefused(current.refused);
      const response = await call(access, `/events?after=${encodeURIComponent(cursor.current)}`, { signal });
      setState("live");
      for await (const events of streamEvents(response)) {
        expectLife();
        for (const { event, id, data } of events) {
          cursor.current = id ?? cursor.current;
          if (data === undefined) continue;
          const value = JSON.parse(data);
          if (event === undefined) setListing((known) => withRequest(known, { ...value, source: data }));
          else if (event === "refused") setRefused(value.count > 0 ? value : undefined);
          else if (value.restarted) setListing(afterRestart);
        }
        dropsTimer ??= setTimeout(countDrops, COUNT_DROPS_MS);
      }
    };
    setState("connecting");
    void (async () => {
      while (isWanted) {
        const error = await follow().catch((thrown: unknown) => thrown);
        if (!isWanted) return;
        if (error instanceof ApiError && [401, 404].includes(error.status)) {
          setFailure(error.message);
          return setState(error.status === 404 ? "gone" : "locked");
        }
        setState("offline");
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    })();
    return () => {
      isWanted = false;
      attempt.abort();
      clearTimeout(watchdog);
      clearTimeout(dropsTimer);
    };
  }, [id, key, isVisible]);

  const forget = (): void => {
    setListing(EMPTY);
    setDropped(0);
    setRefused(undefined);
  };
  const refreshVerdicts = async (): Promise<void> => {
    for await (const { requests } of readPages({ id, key }, "0")) {
      const signatures = new Map(requests.map((request) => [rowKey(request), request.signature]));
      setListing((known) => ({
        ...known,
        requests: known.requests.map((row) => withSignature(row, signatures)),
      }));
    }
  };
  return { ...listing, info, dropped, refused, state, failure, unseen, setInfo, refreshVerdicts, forget };
}

/** A row with its latest verdict. One that the server no longer has stays as it is. */
function withSignature(row: Row, signatures: ReadonlyMap<string, Row["signature"]>): Row {
  if (!signatures.has(rowKey(row))) return row;
  const { signature: _earlier, ...rest } = row;
  const signature = signatures.get(rowKey(row));
  return signature ? { ...rest, signature } : rest;
}

function withRequest(listing: Listing, request: Row): Listing {
  const all = [request, ...listing.requests];
  let text = 0;
  const requests = all.filter(({ source }, index) => {
    text += source.length;
    return index === 0 || (index < MAX_SHOWN && text <= MAX_TEXT);
  });
  return { ...listing, requests, unlisted: listing.unlisted + all.length - requests.length };
}

function afterRestart(listing: Listing): Listing {
  const requests = listing.requests.map((request): Row => ({ ...request, isEarlier: true }));
  return { ...listing, requests, hasRestarted: true };
}
