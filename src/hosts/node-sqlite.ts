// The job store on Node: one SQLite file.

import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type Database from "libsql";
import type { Sql } from "../jobs/store.ts";
import { Refusal } from "../model/refusal.ts";

/** Deleted bytes are overwritten and given back, and no log keeps a copy of them. */
const PRAGMAS = ["busy_timeout = 2000", "auto_vacuum = FULL", "secure_delete = ON", "journal_mode = TRUNCATE"];

/** Room that is set aside for the journal of an urgent transaction on a full disk: one piece, and the pages that move into its place. */
const RESERVE_BYTES = 2_300_000;

class Full extends Refusal {}

/** Names the cause by its code alone, since a message might hold a path. */
function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const code = (error as { code?: string }).code || "it can't be opened";
    const remedy = code.startsWith("SQLITE_BUSY")
      ? "another program, such as a backup, has locked it. Try again when that has ended."
      : "it may be full, read-only or damaged. Have the operator free space there, or set DATA_DIR to a writable folder.";
    const Kind = /^SQLITE_(?:FULL|IOERR_WRITE)$/.test(code) ? Full : Refusal;
    throw new Kind("storage", `The job store in DATA_DIR failed (${code}): ${remedy}`);
  }
}

export function openSqlite(file: string): Sql & { close(): void } {
  const database = guarded(() => {
    // The driver is native, so only a host that serves jobs loads it.
    const Driver: typeof Database = createRequire(import.meta.url)("libsql");
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    const opened = new Driver(file);
    for (const pragma of PRAGMAS) opened.exec(`PRAGMA ${pragma}`);
    return opened;
  });
  const statements = new Map<string, Database.Statement>();
  const reserve = `${file}-reserve`;

  function setAside(): void {
    try {
      // Random, so that no file system can compress it away.
      if (!existsSync(reserve)) writeFileSync(reserve, randomBytes(RESERVE_BYTES), { mode: 0o600 });
    } catch {
      rmSync(reserve, { force: true });
    }
  }

  function transaction<T>(work: () => T): T {
    guarded(() => database.exec("BEGIN IMMEDIATE"));
    try {
      const result = work();
      guarded(() => database.exec("COMMIT"));
      return result;
    } finally {
      if (database.inTransaction) guarded(() => database.exec("ROLLBACK"));
    }
  }

  /** With no room even for the reserve, the journal is kept in memory. Only a crash within this one step could then harm the store. */
  function withoutJournalFile<T>(work: () => T): T {
    guarded(() => database.exec("PRAGMA journal_mode = MEMORY"));
    try {
      return transaction(work);
    } finally {
      guarded(() => database.exec("PRAGMA journal_mode = TRUNCATE"));
    }
  }

  function unlessFull<T>(first: () => T, second: () => T): T {
    try {
      return first();
    } catch (error) {
      if (error instanceof Full) return second();
      throw error;
    }
  }

  function urgently<T>(work: () => T): T {
    const plainly = () => transaction(work);
    try {
      return unlessFull(plainly, () => {
        rmSync(reserve, { force: true });
        return unlessFull(plainly, () => withoutJournalFile(work));
      });
    } finally {
      setAside();
    }
  }

  return {
    query: <Row>(text: string, ...values: unknown[]) =>
      guarded(() => {
        const statement = statements.get(text) ?? database.prepare(text);
        // One that fails is not used again.
        statements.delete(text);
        const bound = values.map((value) =>
          value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.length) : value,
        );
        const rows = text.startsWith("SELECT") ? statement.all(bound) : statement.run(bound) && [];
        statements.set(text, statement);
        return rows as Row[];
      }),
    transaction: (work, isUrgent) => (isUrgent ? urgently(work) : transaction(work)),
    isFull: (error) => error instanceof Full,
    close: () => database.close(),
  };
}
