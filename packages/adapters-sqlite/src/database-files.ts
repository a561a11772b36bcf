import { existsSync } from 'node:fs';
import { chmod, copyFile, rm } from 'node:fs/promises';
import type { Knex } from 'knex';
import { connect } from './sqlite-database.js';

/** Makes a consistent copy of a database, while others go on reading and writing. */
export async function copyDatabase(from: string, to: string): Promise<void> {
  await withConnection(from, (knex) => knex.raw('vacuum into ?', [to]));
  await chmod(to, 0o600);
}

/**
 * Copies a database without opening it, since SQLite writes beside a file even to read it. The caller must see to it
 * that nobody writes meanwhile, and that this process has no connection to it: closing a file drops its locks.
 */
export async function copyUnopenedDatabase(from: string, to: string): Promise<void> {
  const raw = `${to}.raw`;
  try {
    for (const ending of ['', '-wal'].filter((ending) => existsSync(from + ending))) {
      await copyFile(from + ending, raw + ending);
      await chmod(raw + ending, 0o600);
    }
    await copyDatabase(raw, to);
  } finally {
    for (const ending of ['', '-wal', '-shm']) await rm(raw + ending, { force: true });
  }
}

interface NoteCounts {
  notes: number;
  /** How many of them should have a file in the notes folder. */
  withFile: number;
  /** The highest id so far, purged or not. */
  lastId: number;
}

export function countNotesIn(path: string): Promise<NoteCounts> {
  return withConnection(path, async (knex) => {
    if (!(await knex.schema.hasTable('notes'))) {
      throw new Error('The database is empty: it has no table of notes.');
    }
    const rows = await knex.raw<NoteCounts[]>(`select
      (select count(*) from notes) as notes,
      (select count(*) from note_keys where key glob 'file:notes/*') as withFile,
      (select last_id from counters) as lastId`);
    // A select without a table gives exactly one row.
    return rows[0] as NoteCounts;
  });
}

/** What SQLite finds wrong with a file. */
export async function damageOf(path: string): Promise<string[]> {
  const rows = await withConnection(path, (knex) =>
    knex.raw<{ integrity_check: string }[]>('pragma integrity_check(5)'),
  );
  return rows.map((row) => row.integrity_check).filter((line) => line !== 'ok');
}

/** All rows of some tables of any database. A table that it lacks gives `undefined`. */
export function readTables(
  path: string,
  tables: string[],
): Promise<(Record<string, unknown>[] | undefined)[]> {
  const rowsOf = async (knex: Knex, table: string): Promise<Record<string, unknown>[] | undefined> =>
    (await knex.schema.hasTable(table)) ? knex(table).select<Record<string, unknown>[]>() : undefined;
  return withConnection(path, (knex) => Promise.all(tables.map((table) => rowsOf(knex, table))));
}

async function withConnection<T>(path: string, work: (knex: Knex) => Promise<T>): Promise<T> {
  const knex = connect(path);
  try {
    await knex.raw('pragma busy_timeout = 5000');
    return await work(knex);
  } finally {
    await knex.destroy();
  }
}
