// The captures in a file, and the counts of them in their bins' rows.
import type { SqliteConnection } from "./sqlite-connection.ts";
import { type Capture, PAGE_BYTES, type StoreLimits } from "./store.ts";

/** How much a bin holds. */
export interface Usage {
  readonly id: string;
  kept: number;
  bytes: number;
}

export function totalBytes(sql: SqliteConnection): number {
  return sql.query<{ bytes: number }>("SELECT total(bytes) AS bytes FROM bins")[0]?.bytes ?? 0;
}

/** Drops captures by the rule at `Store.append`. False, with nothing dropped, if the new one can't fit. */
export function makeRoom(sql: SqliteConnection, own: Usage, size: number, limits: StoreLimits): boolean {
  const { maxBytes, maxRequests } = limits;
  let excess = totalBytes(sql) + size - maxBytes;
  const others =
    excess > 0
      ? sql.query<Usage>("SELECT id, kept, bytes FROM bins WHERE id != ? AND bytes > 0 ORDER BY id", own.id)
      : [];
  const share = Math.floor(maxBytes / (others.length + 1));
  const protectedBytes = others.reduce((sum, { bytes }) => sum + Math.min(bytes, share), 0);
  if (protectedBytes + size > maxBytes) return false;

  while (own.kept >= maxRequests) excess -= dropOldest(sql, own);
  while (excess > 0) {
    const largest = others.reduce((one, next) => (next.bytes >= one.bytes ? next : one), others[0] ?? own);
    const isOthersTurn = largest.bytes > share && (own.bytes === 0 || largest.bytes > own.bytes + size);
    excess -= dropOldest(sql, isOthersTurn ? largest : own);
  }
  return true;
}

/** Gives the bytes that are freed. */
function dropOldest(sql: SqliteConnection, usage: Usage): number {
  const [oldest] = sql.query<{ bytes: number }>(
    "DELETE FROM captures WHERE bin = ? AND id = (SELECT min(id) FROM captures WHERE bin = ?) RETURNING bytes",
    usage.id,
    usage.id,
  );
  if (!oldest) throw new Error("a bin's counts do not match its captures");
  usage.kept--;
  usage.bytes -= oldest.bytes;
  sql.query(
    "UPDATE bins SET kept = ?, bytes = ?, dropped = dropped + 1 WHERE id = ?",
    usage.kept,
    usage.bytes,
    usage.id,
  );
  return oldest.bytes;
}

/** One page of captures. Their sizes come first, so that no more than a page is ever in memory. */
export function capturesAfter(sql: SqliteConnection, bin: string, after: number, limit: number): Capture[] {
  const sizes = sql.query<{ id: number; bytes: number }>(
    "SELECT id, bytes FROM captures WHERE bin = ? AND id > ? ORDER BY id LIMIT ?",
    bin,
    after,
    limit,
  );
  let lastId = after;
  let pageBytes = 0;
  for (const { id, bytes } of sizes) {
    if (pageBytes >= PAGE_BYTES) break;
    lastId = id;
    pageBytes += bytes;
  }
  return sql.query(
    "SELECT id, echo FROM captures WHERE bin = ? AND id > ? AND id <= ? ORDER BY id",
    bin,
    after,
    lastId,
  );
}
