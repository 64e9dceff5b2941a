// A bin's requests as server-sent events, in one of two forms.
//
// A block without data is no event by the standard, but libraries disagree: `eventsource` ignores its id, and
// `@microsoft/fetch-event-source` hands it on as an empty message. So the form for such libraries has none.
// The other form is for readers that take each request's id from `id:`, and its cursor from a block that
// follows it, as `wirebin tail` does.
import type { Bins, Reading } from "./bins.ts";
import { type Position, toCursor } from "./cursor.ts";
import type { Bin, Capture } from "./stores/store.ts";

/** Proxies close a stream that stays quiet. */
const HEARTBEAT_MS = 15_000;

/** How the parts of a stream are written. */
export interface StreamFormat {
  /** Ends a line that is part of no event: the retry time, or a heartbeat. */
  readonly lineEnd: string;
  gap(fields: string, cursor: string): string;
  capture(fields: string, cursor: string, id: number): string;
}

/** The id comes last, since a client that resumes from it at once would skip an event that is cut off after it. */
const withCursor = (fields: string, cursor: string): string => `${fields}id: ${cursor}\n\n`;

const CURSOR_AS_ID: StreamFormat = { lineEnd: "\n", gap: withCursor, capture: withCursor };

const CURSOR_APART: StreamFormat = {
  lineEnd: "\n\n",
  gap: (fields, cursor) => `${fields}\nid: ${cursor}\n\n`,
  capture: (fields, cursor, id) => `id: ${id}\n${fields}\nid: ${cursor}\n\n`,
};

/** `EventSource` and the libraries like it ask for the media type by name. */
export function formatFor(accept = ""): StreamFormat {
  return /text\/event-stream/i.test(accept) ? CURSOR_AS_ID : CURSOR_APART;
}

/** Spliced as text, so that the numbers in `body_json` keep their digits. */
export const withId = ({ id, echo }: Capture): string => `{"id":${id},${echo.slice(1)}`;

const named = (name: string, data: object): string => `event: ${name}\ndata: ${JSON.stringify(data)}\n`;

/** Reads from the store at the client's pace, so that nothing queues up for a slow one. */
export async function* eventStream(
  bins: Bins,
  bin: Bin,
  start: Position,
  format: StreamFormat,
  left: AbortSignal,
): AsyncGenerator<string> {
  yield `retry: 1000${format.lineEnd}`;
  let refusedCount = 0;
  const hasNewCount = ({ refused }: Reading): boolean => (refused?.count ?? 0) !== refusedCount;
  const isNews = (reading: Reading): boolean => reading.isRestarted || hasNewCount(reading);
  for (let position = start; !bins.isOver(left); ) {
    // If the bin or the store has gone, the stream ends, and the client's next attempt says which.
    const reading = await bins
      .read(bin, position, { limit: 100, waitMs: HEARTBEAT_MS, left, isNews })
      .catch(() => undefined);
    if (!reading) return;
    const { captures, life, isRestarted, refused } = reading;
    const cursorAt = (id: number): string => toCursor({ life, id });
    if (isRestarted) yield format.gap(named("gap", { missed: 0, restarted: true }), cursorAt(0));
    if (hasNewCount(reading) || (isRestarted && refused))
      yield `${named("refused", refused ?? { count: 0 })}\n`;
    refusedCount = refused?.count ?? 0;
    if (captures.length === 0) yield `:${format.lineEnd}`;
    // A reader who starts from nothing has missed nothing.
    const isResuming = isRestarted || position.id > 0 || position.life !== undefined;
    const lastUnstored = (captures[0]?.id ?? 0) - 1;
    const missed = lastUnstored - (isRestarted ? 0 : position.id);
    if (isResuming && missed > 0) yield format.gap(named("gap", { missed }), cursorAt(lastUnstored));
    for (const found of captures)
      yield format.capture(`data: ${withId(found)}\n`, cursorAt(found.id), found.id);
    position = reading.next;
  }
}
