import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { onTestFinished } from 'vitest';

/** Removed when the test ends. */
export async function temporaryFolder() {
  const path = await mkdtemp(join(tmpdir(), 'starpunk-'));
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
