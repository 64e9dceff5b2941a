import { harEntry } from "@wirebin/core/text/har";
import { type Access, ApiError, BASE, call } from "./api.ts";
import { type Row, rowKey } from "./use-bin.ts";

interface Log {
  readonly entries: readonly { readonly _id: number; readonly startedDateTime: string }[];
}

const EMPTY_LOG = { version: "1.2", creator: { name: "wirebin", version: "unknown" }, entries: [] };

async function storedLog(access: Access): Promise<Log> {
  try {
    return (await (await call(access, "/har")).json()).log;
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) return EMPTY_LOG;
    throw error;
  }
}

/** What precedes a capture's path in a URL that reaches the bin: a proxy may have changed the path's start. */
function rootOf({ path }: Row): string {
  const prefix = /^(.*?)\/[bs]\//.exec(path)?.[1] ?? "";
  return BASE.endsWith(prefix) ? BASE.slice(0, BASE.length - prefix.length) : location.origin;
}

/** The server's HAR file, after the listed requests that it no longer has. `rows` has the newest first. */
export async function harFile(access: Access, rows: readonly Row[]): Promise<string> {
  const log = await storedLog(access);
  const stored = new Set(
    log.entries.map((entry) => rowKey({ id: entry._id, timestamp: entry.startedDateTime })),
  );
  const lost = rows.filter((row) => !stored.has(rowKey(row))).reverse();
  const entries = [...lost.map((row) => harEntry(row.id, row, rootOf(row))), ...log.entries];
  return `${JSON.stringify({ log: { ...log, entries } })}\n`;
}
