import { chmod } from 'node:fs/promises';
import type { Knex } from 'knex';
import { connect } from './sqlite-database.js';

/** A consistent copy, made while others go on reading and writing. */
export async function copyDatabase(from: string, to: string): Promise<void> {
  await reading(from, (knex) => knex.raw('vacuum into ?', [to]));
  await chmod(to, 0o600);
}

/** What SQLite finds wrong with a file. */
export async function damageOf(path: string): Promise<string[]> {
  const rows = await reading(path, (knex) =>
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
  return reading(path, (knex) => Promise.all(tables.map((table) => rowsOf(knex, table))));
}

async function reading<T>(path: string, work: (knex: Knex) => Promise<T>): Promise<T> {
  const knex = connect(path);
  try {
    await knex.raw('pragma busy_timeout = 5000');
    return await work(knex);
  } finally {
    await knex.destroy();
  }
}
