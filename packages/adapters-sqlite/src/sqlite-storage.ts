import { loadRows, sqlStorage } from '#adapters-sql';
import { messageOf } from '#core/errors';
import { explainMissing } from '#core/optional-package';
import type { Storage } from '#core/storage';
import type { Driver } from './driver.js';
import { migrate } from './migrations.js';
import { SqliteDatabase } from './sqlite-database.js';

export interface SqliteOptions {
  path: string;
  /** `sqlite3` by default. */
  driver?: Driver;
}

async function openDatabase({ path, driver }: SqliteOptions): Promise<SqliteDatabase> {
  if (driver === 'better-sqlite3') {
    await import('better-sqlite3').catch(explainMissing('better-sqlite3@12', 'This SQLite driver'));
  }
  const database = new SqliteDatabase(path, driver);
  try {
    await database.open();
    await migrate(database);
  } catch (cause) {
    await database.close();
    throw new Error(`Cannot open the database ${path}: ${messageOf(cause)}`, { cause });
  }
  return database;
}

/** Makes a database file from the dump of another database. */
export async function loadSqlite(options: SqliteOptions, dump: AsyncIterable<Uint8Array>): Promise<void> {
  const database = await openDatabase(options);
  await database
    .write((transaction) => loadRows(transaction, dump, database.search))
    .finally(() => database.close());
}

/** Opens a database file, which it creates or migrates if need be. */
export async function openSqliteStorage({ path, driver }: SqliteOptions): Promise<Storage> {
  const database = await openDatabase({ path, driver });
  const storage = sqlStorage(database);
  return {
    ...storage,
    async ping() {
      database.checkFile();
      await storage.ping();
    },
  };
}
