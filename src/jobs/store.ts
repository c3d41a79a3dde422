// Where jobs are kept: the one interface that each host supplies, and the stored format.

import { concatBytes } from "../formats/text.ts";
import { Refusal } from "../model/refusal.ts";

export type SqlValue = string | number | null | Uint8Array;

/** A SQLite database. What a transaction wrote is durable before anything that depends on it is sent. */
export interface Sql {
  query<Row>(statement: string, ...values: SqlValue[]): Row[];
  /** An urgent one is small, and may use the host's last resources, since it helps to end a job or to free space. */
  transaction<T>(work: () => T, isUrgent?: boolean): T;
  /** Whether this error says that there is no room. */
  isFull(error: unknown): boolean;
}

/** Raise it with any change to the tables or to what their columns mean, and migrate the older ones in `openStore`. */
export const FORMAT_VERSION = 2;

/** Times are milliseconds since the epoch. Objectives and bounds are in the caller's sense. */
export interface JobRow {
  id: string;
  /** Digests: of the key that may see the job, and of the key or the address that it counts against. */
  owner: string;
  caller: string;
  /** Digests of the Idempotency-Key, and of the request that came with it. */
  idempotency: string | null;
  fingerprint: string;
  /** JSON: the body's encoding and the query parameters. */
  options: string;
  state: "queued" | "running" | "done";
  racers: number;
  maximize: number;
  timeLimit: number;
  seconds: number;
  objective: number | null;
  engine: string | null;
  /** Counts incumbents, and every change that a watcher would want to hear of. */
  solutions: number;
  revision: number;
  bytes: number;
  created: number;
  expires: number;
}

export interface RacerRow {
  job: string;
  racer: number;
  /** Counts claims. Only the latest one's reports are taken. */
  attempt: number;
  /** Claims that were not handed back. */
  tries: number;
  /** Until then, it is taken to be running. */
  lease: number;
  finished: number;
  /** Its own latest bound, and the best from before its last restart. */
  bound: number | null;
  keptBound: number | null;
  resolution: number;
}

const TABLES = [
  `CREATE TABLE jobs (id TEXT PRIMARY KEY, owner TEXT NOT NULL, caller TEXT NOT NULL, idempotency TEXT,
    fingerprint TEXT NOT NULL, options TEXT NOT NULL, state TEXT NOT NULL, racers INTEGER NOT NULL,
    maximize INTEGER NOT NULL, timeLimit REAL NOT NULL, seconds REAL NOT NULL, objective REAL, engine TEXT,
    solutions INTEGER NOT NULL, revision INTEGER NOT NULL, bytes INTEGER NOT NULL, created INTEGER NOT NULL,
    expires INTEGER NOT NULL, UNIQUE (caller, idempotency))`,
  "CREATE INDEX jobsByExpiry ON jobs (state, expires)",
  `CREATE TABLE racers (job TEXT NOT NULL, racer INTEGER NOT NULL, attempt INTEGER NOT NULL, tries INTEGER NOT NULL,
    lease INTEGER NOT NULL, finished INTEGER NOT NULL, bound REAL, keptBound REAL, resolution REAL NOT NULL,
    PRIMARY KEY (job, racer))`,
  `CREATE TABLE pieces (job TEXT NOT NULL, part TEXT NOT NULL, place INTEGER NOT NULL, bytes BLOB NOT NULL,
    PRIMARY KEY (job, part, place))`,
  "CREATE TABLE totals (owner TEXT PRIMARY KEY, bytes INTEGER NOT NULL)",
];

/**
 * The request as it was sent; the incumbent as little-endian doubles; an `MPSolutionResponse` in binary.
 * From version 2, a job by name has a legend too, as JSON, and its solutions are extended points.
 */
export type Part = "request" | "incumbent" | "answer" | "legend";

/** A row of a Durable Object holds 2 MB. */
const PIECE_BYTES = 1 << 20;

/** Makes the tables if there are none. Refuses a store that a later release wrote. */
export function openStore(sql: Sql) {
  if (sql.query("SELECT name FROM sqlite_master WHERE name = 'format'").length === 0)
    sql.transaction(() => {
      sql.query("CREATE TABLE format (version INTEGER NOT NULL)");
      sql.query("INSERT INTO format VALUES (?)", FORMAT_VERSION);
      for (const table of TABLES) sql.query(table);
    });
  const [{ version }] = sql.query<{ version: number }>("SELECT version FROM format");
  if (version > FORMAT_VERSION)
    throw new Refusal(
      "storage",
      `The job store has format version ${version}, but this release reads versions up to ${FORMAT_VERSION}. Upgrade edgesolve; the store was left untouched.`,
    );

  const insert = (table: string, row: object) =>
    sql.query(
      `INSERT INTO ${table} (${Object.keys(row)}) VALUES (${Object.keys(row).map(() => "?")})`,
      ...Object.values(row),
    );
  const assignments = (changes: object) => Object.keys(changes).map((column) => `${column} = ?`);
  const count = (owner: string, bytes: number) =>
    sql.query(
      "INSERT INTO totals VALUES (?, ?) ON CONFLICT (owner) DO UPDATE SET bytes = bytes + excluded.bytes",
      owner,
      bytes,
    );
  const erase = (id: string, part: Part) => sql.query("DELETE FROM pieces WHERE job = ? AND part = ?", id, part);

  return {
    transaction: <T>(work: () => T): T => sql.transaction(work),
    urgently: <T>(work: () => T): T => sql.transaction(work, true),
    isFull: (error: unknown): boolean => sql.isFull(error),

    job: (id: string): JobRow | undefined => sql.query<JobRow>("SELECT * FROM jobs WHERE id = ?", id)[0],
    jobSentAs: (caller: string, idempotency: string): JobRow | undefined =>
      sql.query<JobRow>("SELECT * FROM jobs WHERE caller = ? AND idempotency = ?", caller, idempotency)[0],
    openJobs: () => sql.query<JobRow>("SELECT * FROM jobs WHERE state IN ('queued', 'running') ORDER BY created"),
    /** The finished job that expires first. */
    nextToExpire: (): JobRow | undefined =>
      sql.query<JobRow>("SELECT * FROM jobs WHERE state = 'done' ORDER BY expires LIMIT 1")[0],
    storedBytes: (owner: string): number =>
      sql.query<{ bytes: number }>("SELECT bytes FROM totals WHERE owner = ?", owner)[0]?.bytes ?? 0,

    addJob(job: JobRow): void {
      insert("jobs", job);
      count(job.owner, job.bytes);
      const fresh = { attempt: 0, tries: 0, lease: 0, finished: 0, resolution: 0 };
      for (let racer = 0; racer < job.racers; racer++) insert("racers", { job: job.id, racer, ...fresh });
    },
    updateJob(job: JobRow, changes: Partial<JobRow>): void {
      if (changes.bytes !== undefined) count(job.owner, changes.bytes - job.bytes);
      sql.query(`UPDATE jobs SET ${assignments(changes)} WHERE id = ?`, ...Object.values(changes), job.id);
      Object.assign(job, changes);
    },
    /** Erases all that only an unfinished job needs. */
    dropWorkings(id: string): void {
      sql.query("DELETE FROM racers WHERE job = ?", id);
      erase(id, "request");
      erase(id, "incumbent");
    },
    /** Its pieces stay until they are swept. */
    dropJob({ id, owner, bytes }: JobRow): void {
      sql.query("DELETE FROM racers WHERE job = ?", id);
      sql.query("DELETE FROM jobs WHERE id = ?", id);
      count(owner, -bytes);
    },
    /** Erases a job's pieces, or one part's, each by itself: a transaction needs as much free space as it frees. */
    sweep(id: string, part?: Part): void {
      const pieces = sql.query<{ part: Part; place: number }>("SELECT part, place FROM pieces WHERE job = ?", id);
      const statement = "DELETE FROM pieces WHERE job = ? AND part = ? AND place = ?";
      for (const piece of pieces.reverse())
        if (piece.part === (part ?? piece.part))
          sql.transaction(() => sql.query(statement, id, piece.part, piece.place), true);
    },
    /** Jobs that were dropped, and whose sweeping was cut short. */
    unswept: (): string[] =>
      sql
        .query<{ job: string }>("SELECT DISTINCT job FROM pieces WHERE job NOT IN (SELECT id FROM jobs)")
        .map(({ job }) => job),

    racers: (id: string) => sql.query<RacerRow>("SELECT * FROM racers WHERE job = ? ORDER BY racer", id),
    updateRacer(row: RacerRow, changes: Partial<RacerRow>): void {
      const statement = `UPDATE racers SET ${assignments(changes)} WHERE job = ? AND racer = ?`;
      sql.query(statement, ...Object.values(changes), row.job, row.racer);
      Object.assign(row, changes);
    },

    write(id: string, part: Part, bytes: Uint8Array): void {
      erase(id, part);
      // Version 1 is version 2 without legends, so a store keeps it until it holds one.
      if (part === "legend" && version < FORMAT_VERSION) sql.query("UPDATE format SET version = ?", FORMAT_VERSION);
      for (let at = 0; at === 0 || at < bytes.length; at += PIECE_BYTES)
        insert("pieces", { job: id, part, place: at, bytes: bytes.subarray(at, at + PIECE_BYTES) });
    },
    size: (id: string, part: Part): number =>
      sql.query<{ size: number }>(
        "SELECT total(length(bytes)) AS size FROM pieces WHERE job = ? AND part = ?",
        id,
        part,
      )[0].size,
    read(id: string, part: Part): Uint8Array | undefined {
      const statement = "SELECT bytes FROM pieces WHERE job = ? AND part = ? ORDER BY place";
      const pieces = sql.query<{ bytes: ArrayBuffer }>(statement, id, part);
      return pieces.length > 0 ? concatBytes(pieces.map(({ bytes }) => new Uint8Array(bytes))) : undefined;
    },
  };
}

export type Store = ReturnType<typeof openStore>;
