import { mkdir, mkdtemp, readdir, rm, statfs, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { onTestFinished } from 'vitest';
import { IS_SLOW } from './suite.js';

/** Linux keeps this folder in memory, where a flush costs nothing. Containers often make it too small. */
const MEMORY = '/dev/shm';
const memory = await statfs(MEMORY).catch(() => undefined);
const usesMemory = !IS_SLOW && memory && memory.bavail * memory.bsize > 2 ** 30;

/** Removed when the test ends. A program can only be started from one that is `onDisk`. */
export async function temporaryFolder({ onDisk = !usesMemory } = {}) {
  const path = await mkdtemp(join(onDisk ? tmpdir() : MEMORY, 'starpunk-'));
  onTestFinished(() => rm(path, { recursive: true, force: true }));
  return path;
}

/** The relative paths of all files below a folder, sorted. */
export async function filesIn(folder) {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true }).catch(() => []);
  return entries
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
}

/** Writes files by their relative paths, into a new folder unless one is given. */
export async function folderWith(files, folder) {
  folder ??= await temporaryFolder();
  for (const [path, data] of Object.entries(files)) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), data);
  }
  return folder;
}
