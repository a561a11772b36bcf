import { mkdtemp, readdir, realpath, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isNoteFile } from '#adapters-fs';
import { makeFolder } from '#adapters-fs/disk';
import { DAY } from '#core/clock';
import { archiveTypeOf, unpack } from './archive.js';
import type { Candidate, ReadOptions } from './candidate.js';
import { detect } from './detect.js';

export interface Source {
  read: (options: ReadOptions) => AsyncIterable<Candidate>;
  /** For temporary files. It is removed at the end. */
  workFolder: string;
}

/** Opens a file, a folder or an archive for the length of one import. */
export async function withSource<T>(
  path: string,
  dataPath: string,
  work: (source: Source) => Promise<T>,
): Promise<T> {
  const workFolder = await newWorkFolder(dataPath);
  try {
    const found = await detect(await unpacked(path, workFolder));
    return await work({ workFolder, read: (options) => found.read(found.path, options) });
  } finally {
    await rm(workFolder, { recursive: true, force: true });
  }
}

/** A new folder in the data folder. Those that a crash has left there go after a day. */
export async function newWorkFolder(dataPath: string): Promise<string> {
  const parent = join(dataPath, 'work', 'imports');
  await makeFolder(parent);
  for (const name of await readdir(parent)) {
    const stats = await stat(join(parent, name)).catch(() => undefined);
    if (stats && Date.now() - stats.mtimeMs > DAY) {
      await rm(join(parent, name), { recursive: true, force: true });
    }
  }
  return realpath(await mkdtemp(join(parent, 'import-')));
}

/** The folder or the one file that an archive holds, or else the path itself. */
async function unpacked(path: string, workFolder: string): Promise<string> {
  const stats = await stat(path);
  const type = stats.isFile() && (await archiveTypeOf(path));
  if (!type) return path;
  const folder = join(workFolder, 'source');
  await makeFolder(folder);
  await unpack(path, type, stats.size, folder);
  // What macOS adds to the archives that it makes.
  await rm(join(folder, '__MACOSX'), { recursive: true, force: true });
  const [only, other] = (await readdir(folder, { withFileTypes: true })).filter(
    ({ name }) => name !== '.DS_Store',
  );
  const standsAlone = only && !other && (only.isDirectory() || !isNoteFile(only.name));
  return standsAlone ? join(folder, only.name) : folder;
}
