// Follows a bin across lost connections. The server sends a cursor after each capture, and a capture
// is handed on only once its cursor has come, so that resuming neither skips nor repeats one.
import { setTimeout as sleep } from "node:timers/promises";
import { type BinAddress, causeOf, listCaptures, Refusal, readEvents } from "./bin-client.ts";

const RECONNECT_MS = 1000;
const PAGE_SIZE = 1000;

type Notify = (message: string) => Promise<unknown>;

interface Start {
  readonly cursor: string;
  /** An empty list does not tell how many requests the bin once had, so a first gap may be an old one. */
  readonly wasEmpty: boolean;
}

/** Each capture as JSON. Throws if the bin cannot be read at first, or is later gone or locked. */
export async function* followBin(
  bin: BinAddress,
  includesStored: boolean,
  notify: Notify,
): AsyncGenerator<string> {
  let { cursor, wasEmpty } = includesStored ? await beginning(bin, notify) : await end(bin);
  await notify(`Following bin ${bin.id} at ${bin.base}`);
  let trouble: string | undefined;
  for (;;) {
    let held: string | undefined;
    let cause = "the stream ended";
    try {
      for await (const { event, data, id } of readEvents(bin, cursor)) {
        if (trouble) await notify("Reconnected");
        trouble = undefined;
        if (event && data) {
          const notice = describeEvent(event, JSON.parse(data), wasEmpty);
          if (notice) await notify(notice);
        } else if (data) held = data;
        else if (id) {
          cursor = id;
          wasEmpty = false;
          if (held) yield held;
          held = undefined;
        }
      }
    } catch (error) {
      if (error instanceof Refusal) throw error;
      cause = causeOf(error);
    }
    if (cause !== trouble) await notify(`Lost the bin (${cause}); reconnecting`);
    trouble = cause;
    await sleep(RECONNECT_MS);
  }
}

async function beginning(bin: BinAddress, notify: Notify): Promise<Start> {
  const { cursor, requests, dropped } = await listCaptures(bin, 0, 1);
  if (dropped > 0) await notify(`${dropped} earlier request(s) were dropped`);
  return { cursor: requests.length > 0 ? "0" : cursor, wasEmpty: requests.length === 0 };
}

async function end(bin: BinAddress): Promise<Start> {
  let list = await listCaptures(bin, 0, PAGE_SIZE);
  const wasEmpty = list.requests.length === 0;
  while (list.more) list = await listCaptures(bin, list.cursor, PAGE_SIZE);
  return { cursor: list.cursor, wasEmpty };
}

interface EventData {
  readonly missed?: number;
  readonly restarted?: boolean;
  readonly count?: number;
  readonly last?: { status: number; cause: string };
}

function describeEvent(name: string, data: EventData, mayBeOld: boolean): string | undefined {
  const { missed, restarted, count, last } = data;
  if (name === "refused" && last)
    return `The bin has refused ${count} request(s), the last with ${last.status}: ${last.cause}`;
  if (name !== "gap") return undefined;
  if (restarted) return "The bin restarted: ids count from 1 again, and any unread requests are lost";
  const when = mayBeOld ? ", perhaps before this command started" : " before they could be read";
  return `${missed} request(s) were dropped or cleared${when}`;
}
