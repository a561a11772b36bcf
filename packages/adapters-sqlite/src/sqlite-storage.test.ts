import { join } from 'node:path';
import { storageContract } from 'starpunk/testing';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../tests/support/folders.js';
import { IS_SLOW } from '../../../tests/support/suite.js';
import { SqliteDatabase } from './sqlite-database.js';
import { openSqliteStorage } from './sqlite-storage.js';

const driver = IS_SLOW ? 'better-sqlite3' : 'sqlite3';

storageContract(test, async () =>
  openSqliteStorage({ path: join(await temporaryFolder(), 'test.db'), driver }),
);

test('leaves a database from a newer version alone', async () => {
  const path = join(await temporaryFolder(), 'test.db');
  const database = new SqliteDatabase(path, driver);
  await database.open();
  await database.write((transaction) => transaction.raw('pragma user_version = 99'));
  await database.close();
  await expect(openSqliteStorage({ path, driver })).rejects.toThrow(/format 99, from a newer StarPunk/);
});

test('asks macOS to flush all the way to the drive', async () => {
  const database = new SqliteDatabase(join(await temporaryFolder(), 'test.db'), driver);
  await database.open();
  for (const pragma of ['fullfsync', 'checkpoint_fullfsync']) {
    const ask = (connection) => connection.raw(`pragma ${pragma}`);
    expect(await ask(database.reader)).toEqual([{ [pragma]: 1 }]);
    expect(await database.write(ask)).toEqual([{ [pragma]: 1 }]);
  }
  await database.close();
});
