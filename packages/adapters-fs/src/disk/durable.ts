import { randomBytes } from 'node:crypto';
import { mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hasCode } from '#core/errors';
import type { Bytes } from '#core/media/blob-store';

/** A name that editors, git's status and our own scans pass over. */
export function temporaryName(): string {
  return `.starpunk-${randomBytes(8).toString('hex')}.tmp`;
}

export function isTemporary(name: string): boolean {
  return /^\.starpunk-\w+\.tmp$/.test(name);
}

/** Creates a private folder and its parents, so that they outlast a power cut. */
export async function makeFolder(path: string): Promise<void> {
  const first = await mkdir(path, { recursive: true, mode: 0o700 });
  for (let made = path; first && made.length >= first.length; made = dirname(made)) {
    await syncFolder(dirname(made));
  }
}

/** Makes the renames and removals in a folder durable. */
export async function syncFolder(path: string): Promise<void> {
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

/** Writes a new private file and flushes it. Its folder is made if it is missing. */
export async function writeNewFile(path: string, data: string | Bytes): Promise<void> {
  const file = await open(path, 'wx', 0o600).catch(async (error: unknown) => {
    if (!hasCode(error, 'ENOENT')) throw error;
    await makeFolder(dirname(path));
    return open(path, 'wx', 0o600);
  });
  try {
    await writeFile(file, data);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** After a crash the file holds the old data or the new, never a mix. */
export async function replaceFile(path: string, data: string | Bytes): Promise<void> {
  const temporary = join(dirname(path), temporaryName());
  try {
    await writeNewFile(temporary, data);
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
  await syncFolder(dirname(path));
}

/** For `catch`: a file that is not there gives `undefined`. */
export function ifMissing(error: unknown): undefined {
  if (hasCode(error, 'ENOENT')) return undefined;
  throw error;
}
