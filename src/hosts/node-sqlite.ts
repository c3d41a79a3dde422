// The job store on Node: one SQLite file.

import { mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type Database from "libsql";
import type { Sql } from "../jobs/store.ts";
import { Refusal } from "../model/refusal.ts";

/** Deleted bytes are overwritten and given back, and no log keeps a copy of them. */
const PRAGMAS = ["busy_timeout = 2000", "auto_vacuum = FULL", "secure_delete = ON", "journal_mode = TRUNCATE"];

/** Names the cause by its code alone, since a message might hold a path. */
function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const code = (error as { code?: string }).code || "it can't be opened";
    throw new Refusal(
      "storage",
      `The job store in DATA_DIR failed (${code}): it may be full, read-only or damaged. Have the operator free space there, or set DATA_DIR to a writable folder.`,
    );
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
    transaction(work) {
      guarded(() => database.exec("BEGIN IMMEDIATE"));
      try {
        const result = work();
        guarded(() => database.exec("COMMIT"));
        return result;
      } finally {
        if (database.inTransaction) guarded(() => database.exec("ROLLBACK"));
      }
    },
    close: () => database.close(),
  };
}
