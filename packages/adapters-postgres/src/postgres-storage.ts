import { dumpRows, loadRows, sqlStorage, type SqlDatabase } from '#adapters-sql';
import type { Storage } from '#core/storage';
import { openPostgresDatabase } from './postgres-database.js';

/** Opens a storage in PostgreSQL. Its tables are in the schema `starpunk`, which it creates or migrates if need be. */
export async function openPostgresStorage(url: string): Promise<Storage> {
  return sqlStorage(await openPostgresDatabase(url));
}

/** Hands `save` a dump of the database as it was at one moment. Writes go on meanwhile. */
export function dumpPostgres(
  url: string,
  save: (dump: AsyncIterable<Uint8Array>) => Promise<void>,
): Promise<void> {
  return withDatabase(url, ({ reader }) =>
    reader.transaction((transaction) => save(dumpRows(transaction)), {
      isolationLevel: 'repeatable read',
      readOnly: true,
    }),
  );
}

/** Replaces all that the database holds with a dump, wholly or not at all. */
export function loadPostgres(url: string, dump: AsyncIterable<Uint8Array>): Promise<void> {
  return withDatabase(url, (database) =>
    database.write(async (transaction) => {
      // Indexing long notes takes a while between two statements.
      await transaction.raw('set local idle_in_transaction_session_timeout = 0');
      await loadRows(transaction, dump, database.search);
    }),
  );
}

export function isPostgresEmpty(url: string): Promise<boolean> {
  return withDatabase(url, async ({ reader }) => {
    const notes = await reader('notes').limit(1).pluck<number[]>('id');
    const records = await reader('records').limit(1).pluck<string[]>('key');
    return notes.length + records.length === 0;
  });
}

async function withDatabase<T>(url: string, work: (database: SqlDatabase) => Promise<T>): Promise<T> {
  const database = await openPostgresDatabase(url);
  return work(database).finally(() => database.close());
}
