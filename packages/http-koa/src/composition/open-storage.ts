import { withMarkdownFolder } from '#adapters-fs/notes/markdown-folder';
import { openSqliteStorage } from '#adapters-sqlite/sqlite-storage';
import { messageOf } from '#core/errors';
import type { Storage } from '#core/storage';
import type { Settings } from '../settings/settings.js';

export async function openStorage(settings: Settings): Promise<Storage> {
  const database = await openSqliteStorage({ path: settings.databasePath }).catch(naming('DATABASE_PATH'));
  return withMarkdownFolder(database, settings).catch(async (error: unknown) => {
    await database.close();
    return naming('NOTES_PATH')(error);
  });
}

function naming(setting: string): (cause: unknown) => never {
  return (cause) => {
    throw new Error(`${messageOf(cause)} (see DATA_PATH and ${setting})`, { cause });
  };
}
