import { withMarkdownFolder } from '#adapters-fs/notes/markdown-folder';
import { openSqliteStorage } from '#adapters-sqlite/sqlite-storage';
import type { Storage } from '#core/storage';
import type { Settings } from './settings/settings.js';

export async function openStorage(settings: Settings): Promise<Storage> {
  const database = await openSqliteStorage({ path: settings.databasePath });
  try {
    return await withMarkdownFolder(database, settings);
  } catch (error) {
    await database.close();
    throw error;
  }
}
