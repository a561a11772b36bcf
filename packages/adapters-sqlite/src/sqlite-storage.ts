import { sqlStorage } from '#adapters-sql';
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

/** Opens a database file, which it creates or migrates if need be. */
export async function openSqliteStorage({ path, driver }: SqliteOptions): Promise<Storage> {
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
  const storage = sqlStorage(database);
  return {
    ...storage,
    async ping() {
      database.checkFile();
      await storage.ping();
    },
  };
}
