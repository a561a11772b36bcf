import { existsSync } from 'node:fs';
import { copyFile, cp, link, mkdir, readdir, realpath, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { ifMissing } from '#adapters-fs/disk/durable';
import { FolderLock } from '#adapters-fs/disk/folder-lock';
import { walk } from '#adapters-fs/disk/reading';
import { MarkdownFolder } from '#adapters-fs/notes/markdown-folder';
import { hasCode } from '#core/errors';
import type { Storage } from '#core/storage';

export interface DataPaths {
  dataPath: string;
  notesPath: string;
  databasePath: string;
}

export const DATABASE = 'starpunk.db';

/**
 * Calls `use` with a copy of the data as it was at one moment, in the default layout. The copy is made of hard
 * links, which is quick and is enough because StarPunk replaces files rather than write into them.
 */
export async function withFrozenData<T>(
  storage: Storage,
  paths: DataPaths,
  target: string,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const { dataPath, notesPath, databasePath } = paths;
  const copy = join(dataPath, 'work', 'backup');
  const isLeftOut = (path: string): boolean =>
    [join(dataPath, 'work'), notesPath, resolve(target)].includes(path) || path.startsWith(databasePath);

  async function linkAll(from: string, to: string): Promise<void> {
    for await (const path of walk(from)) {
      if (!join(from, path).startsWith(`${resolve(target)}/`))
        await linkFile(join(from, path), join(copy, to, path));
    }
  }

  async function freeze(): Promise<void> {
    if (existsSync(databasePath))
      await (
        await import('#adapters-sqlite/database-files')
      ).copyDatabase(databasePath, join(copy, DATABASE));
    await linkAll(notesPath, '.notes');
    for (const entry of await readdir(dataPath, { withFileTypes: true })) {
      const path = join(dataPath, entry.name);
      if (entry.name.startsWith('.') || entry.name === 'media' || isLeftOut(path)) continue;
      const isFile = (await stat(path).catch(ifMissing))?.isFile();
      await (isFile ? linkFile(await realpath(path), join(copy, entry.name)) : linkAll(path, entry.name));
    }
  }

  const lock = new FolderLock(join(dataPath, 'work', 'backup-lock'), 'Another backup is running.');
  const linkMedia = (): Promise<void> => linkAll(join(dataPath, 'media'), 'media');
  const frozen = lock.run(async () => {
    await rm(copy, { recursive: true, force: true });
    await mkdir(copy, { mode: 0o700 });
    try {
      // Uploads take no lock. Before and after together hold every file that the database can know of.
      await linkMedia();
      await (storage instanceof MarkdownFolder ? storage.writer.exclusively(freeze) : freeze());
      await linkMedia();
      // Editors do write into files, which would change a link under our hands.
      await cp(join(copy, '.notes'), join(copy, 'notes'), {
        recursive: true,
        preserveTimestamps: true,
      }).catch(ifMissing);
      return await use(copy);
    } finally {
      await rm(copy, { recursive: true, force: true });
    }
  });
  return frozen.finally(() => lock.close());
}

async function linkFile(from: string, to: string): Promise<void> {
  try {
    await link(from, to);
  } catch (error) {
    if (hasCode(error, 'EEXIST') || !existsSync(from)) return;
    await mkdir(dirname(to), { recursive: true, mode: 0o700 });
    // Links do not reach across disks, and some file systems have none.
    await link(from, to).catch(() => copyFile(from, to));
  }
}
