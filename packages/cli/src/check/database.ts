import { existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { ifMissing } from '#adapters-fs/disk/durable';
import { hasCode, messageOf } from '#core/errors';
import type { Services } from '#http-koa/services';
import type { Settings } from '#http-koa/settings/settings';
import { serverRegister } from '#http-koa/upkeep';

export async function databaseFaults({ storage, databasePath }: Settings): Promise<string[]> {
  if (storage === 'files' || storage === 'postgres' || !existsSync(databasePath)) return [];
  const { damageOf } = await import('#adapters-sqlite/database-files');
  const lines = await damageOf(databasePath).catch((error: unknown) => {
    if (!hasCode(error, 'SQLITE_NOTADB', 'SQLITE_CORRUPT')) throw error;
    return [messageOf(error)];
  });
  return lines.map((line) => `${databasePath}: ${line}`);
}

export async function* recordFaults({ storage }: Services): AsyncIterable<string> {
  for (const collection of await storage.collections()) {
    yield* await storage
      .records(collection)
      .list()
      .then(
        () => [],
        (error: unknown) => [messageOf(error)],
      );
  }
}

export async function setDatabaseAside(settings: Settings): Promise<string> {
  if (settings.storage === 'sqlite')
    throw new Error('There are no files to rebuild this database from. Restore a backup.');
  if (await serverRegister(settings).hasOtherParties())
    throw new Error('Stop the server before the database is rebuilt.');
  const aside = `${settings.databasePath}.damaged-${Date.now()}`;
  for (const end of ['', '-wal', '-shm'])
    await rename(settings.databasePath + end, aside + end).catch(ifMissing);
  return aside;
}
