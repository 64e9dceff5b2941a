// Opens a store's file: checks that it is ours before SQLite may touch it, locks it, and lays out a new one.
import type { DatabaseSync } from "node:sqlite";

/** The version of the tables. A change to them needs a migration from every earlier one. */
const FILE_FORMAT = 1;
/** "wbin" in ASCII. */
const APPLICATION_ID = 0x7762696e;
const OWNER_ONLY = 0o600;
/** See https://sqlite.org/fileformat2.html#the_database_header */
const HEADER = { bytes: 100, magic: "SQLite format 3\0", userVersionAt: 60, applicationIdAt: 68 };
/** Lets a process that is just ending give up the file. */
const LOCK_WAIT_MS = 1000;

// The rollback journal stays, and not the write-ahead log: a log that fills the disk can't be written
// back, and then not even a bin can be deleted. It also keeps all that is committed in the one file.
const SETTINGS = `
  PRAGMA busy_timeout = ${LOCK_WAIT_MS};
  PRAGMA synchronous = FULL;
  PRAGMA journal_size_limit = 1048576;
  PRAGMA temp_store = MEMORY;
  PRAGMA foreign_keys = ON;`;

const TABLES = `
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${FILE_FORMAT};
  CREATE TABLE bins (
    id TEXT PRIMARY KEY,
    key_hash TEXT NOT NULL,
    life TEXT NOT NULL,
    expires_at INTEGER NOT NULL,
    declared INTEGER NOT NULL DEFAULT 0,
    last_id INTEGER NOT NULL DEFAULT 0,
    kept INTEGER NOT NULL DEFAULT 0,
    dropped INTEGER NOT NULL DEFAULT 0,
    bytes INTEGER NOT NULL DEFAULT 0,
    refused TEXT
  ) STRICT;
  CREATE TABLE configurations (
    bin TEXT PRIMARY KEY REFERENCES bins ON DELETE CASCADE,
    reply TEXT NOT NULL,
    settings TEXT NOT NULL
  ) STRICT;
  CREATE TABLE captures (
    bin TEXT NOT NULL REFERENCES bins ON DELETE CASCADE,
    id INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    echo TEXT NOT NULL,
    PRIMARY KEY (bin, id)
  ) STRICT;`;

/** Closing any descriptor of a file ends this process's lock on it, so an open one must not be inspected. */
const openPaths = new Set<string>();

export interface OpenFile {
  readonly database: DatabaseSync;
  close(): void;
}

/** Opens or creates the file, for this process alone. Throws an error for the user if it can't. */
export function openFile(path: string): OpenFile {
  try {
    return open(path);
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    const cause = /database is locked/.test(message)
      ? "another process is using it; replicas can share a Redis, but not a file"
      : code === "ENOENT"
        ? "its folder does not exist"
        : message;
    throw new Error(`--store: can't use ${path}: ${cause}`);
  }
}

function open(path: string): OpenFile {
  const sqlite = loadSqlite();
  const fs = process.getBuiltinModule("node:fs");
  if (!fs.existsSync(path)) fs.writeFileSync(path, "", { flag: "a", mode: OWNER_ONLY });
  // Being absolute, it can't be taken for `:memory:` or a `file:` URI.
  const realPath = fs.realpathSync(path);
  if (openPaths.has(realPath)) throw new Error("this process is using it already");
  checkHeader(realPath);
  // SQLite gives a new journal the mode of the file.
  for (const each of [realPath, `${realPath}-journal`])
    if (fs.existsSync(each) && (fs.statSync(each).mode & 0o077) !== 0) fs.chmodSync(each, OWNER_ONLY);

  const database = new sqlite.DatabaseSync(realPath);
  try {
    database.exec(SETTINGS);
    database.exec("BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE");
    if (database.prepare("PRAGMA user_version").get()?.user_version === 0) database.exec(TABLES);
    database.exec("COMMIT");
  } catch (error) {
    database.close();
    throw error;
  }
  openPaths.add(realPath);
  return {
    database,
    close(): void {
      database.close();
      openPaths.delete(realPath);
    },
  };
}

/** Reads the header itself, since SQLite may write to a file that it only opens, to recover it. */
function checkHeader(path: string): void {
  const fs = process.getBuiltinModule("node:fs");
  const stats = fs.statSync(path);
  if (!stats.isFile()) throw new Error("it is not a regular file");
  if (stats.size === 0) return;
  const bytes = new Uint8Array(HEADER.bytes);
  const descriptor = fs.openSync(path, "r+");
  try {
    fs.readSync(descriptor, bytes, 0, bytes.length, 0);
  } finally {
    fs.closeSync(descriptor);
  }
  const header = new DataView(bytes.buffer);
  const isSqlite = new TextDecoder().decode(bytes).startsWith(HEADER.magic);
  const applicationId = header.getUint32(HEADER.applicationIdAt);
  const format = header.getUint32(HEADER.userVersionAt);
  if (!isSqlite || applicationId !== APPLICATION_ID || format === 0)
    throw new Error("it is not a wirebin store, and was left as it is");
  if (format > FILE_FORMAT)
    throw new Error(`it is in format ${format}, and this version reads ${FILE_FORMAT}: upgrade wirebin`);
}

function loadSqlite(): typeof import("node:sqlite") {
  // Node 22 and 24 warn that the module is experimental, which would come before the start-up line.
  const { emitWarning } = process;
  process.emitWarning = (): void => {};
  try {
    const sqlite: typeof import("node:sqlite") | undefined = process.getBuiltinModule("node:sqlite");
    if (sqlite) return sqlite;
    throw new Error(`Node ${process.versions.node} has no node:sqlite; use Node 22.13 or later, Bun or Deno`);
  } finally {
    process.emitWarning = emitWarning;
  }
}
