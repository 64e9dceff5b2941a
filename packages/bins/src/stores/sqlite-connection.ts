import type { StatementSync } from "node:sqlite";
import { HttpError } from "@wirebin/core";
import { type OpenFile, openFile } from "./sqlite-file.ts";

type Value = string | number | null;

interface Write {
  /** Makes the change, and gives the function that reports its result. */
  apply(): () => void;
  reject(error: HttpError): void;
}

/**
 * Statements and transactions on the file. A commit waits for the disk and blocks the process, so the
 * writes of one turn of the event loop share one.
 */
export class SqliteConnection {
  private readonly path: string;
  private readonly notify: (message: string) => void;
  private readonly statements = new Map<string, StatementSync>();
  private readonly reportedCauses = new Set<string>();
  private file: OpenFile | undefined;
  private waiting: Write[] = [];

  constructor(path: string, notify: (message: string) => void) {
    this.path = path;
    this.notify = notify;
  }

  open(): void {
    this.file = openFile(this.path);
  }

  close(): void {
    this.flush();
    this.statements.clear();
    this.file?.close();
    this.file = undefined;
  }

  /** Runs a statement, and gives its rows. For use within `read` or `write`. */
  query<Row>(sql: string, ...values: Value[]): Row[] {
    const statement = this.statements.get(sql) ?? this.database.prepare(sql);
    this.statements.set(sql, statement);
    return statement.all(...values) as Row[];
  }

  /** Throws the reply that a client should get if the task fails. */
  read<T>(task: () => T): T {
    try {
      return task();
    } catch (error) {
      throw this.unavailable(error);
    }
  }

  /** Resolves once the task's changes are on disk. It may be run twice, so it must only change the file. */
  write<T>(task: () => T): Promise<T> {
    return new Promise((resolve, reject) => {
      const apply = (): (() => void) => {
        const result = task();
        return () => resolve(result);
      };
      if (this.waiting.push({ apply, reject }) === 1)
        process.getBuiltinModule("node:timers").setImmediate(() => this.flush());
    });
  }

  private get database(): OpenFile["database"] {
    if (!this.file) throw new Error("the file is closed");
    return this.file.database;
  }

  private flush(): void {
    const writes = this.waiting;
    this.waiting = [];
    if (writes.length > 0) this.commit(writes);
  }

  private commit(writes: readonly Write[]): void {
    try {
      this.database.exec("BEGIN");
      const reports = writes.map((write) => write.apply());
      this.database.exec("COMMIT");
      for (const report of reports) report();
    } catch (error) {
      this.rollBack();
      // One write that does not fit must not fail the others.
      if (writes.length > 1) for (const write of writes) this.commit([write]);
      else writes[0]?.reject(this.unavailable(error));
    }
  }

  private rollBack(): void {
    try {
      this.database.exec("ROLLBACK");
    } catch {
      // After some errors SQLite has rolled back already.
    }
  }

  private unavailable(error: unknown): HttpError {
    const { message } = error as Error;
    // SQLite reports a quota or a limit on a file's size as an I/O error.
    const cause = /disk I\/O error/.test(message) ? `${message}; the disk may be full` : message;
    if (!this.reportedCauses.has(cause))
      this.notify(`SQLite failed on ${this.path} (${cause}); such calls get a 503`);
    this.reportedCauses.add(cause);
    return new HttpError(503, `The store refused the call (${cause})`, { headers: { "retry-after": "1" } });
  }
}
