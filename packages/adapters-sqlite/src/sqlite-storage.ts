import { SqlNoteStore } from '#adapters-sql/sql-note-store';
import { SqlRecordStore } from '#adapters-sql/sql-record-store';
import { messageOf } from '#core/errors';
import type { Storage } from '#core/storage';
import { migrate } from './migrations.js';
import { SqliteDatabase } from './sqlite-database.js';

export interface SqliteOptions {
  path: string;
}

/** Opens a database file, which it creates or migrates if need be. */
export async function openSqliteStorage({ path }: SqliteOptions): Promise<Storage> {
  const database = new SqliteDatabase(path);
  try {
    await database.open();
    await migrate(database);
  } catch (cause) {
    await database.close();
    throw new Error(`Cannot open the database ${path}: ${messageOf(cause)}`, { cause });
  }
  const notes = new SqlNoteStore(database);
  return {
    notes,
    records: (collection) => new SqlRecordStore(database, collection),
    async ping() {
      database.checkFile();
      await notes.revision().catch((cause: unknown) => {
        throw new Error('The database cannot be read.', { cause });
      });
    },
    close: () => database.close(),
  };
}
