import { randomBytes } from 'node:crypto';
import { closeSync, existsSync, fsync, openSync, writeFile, writeFileSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { hasCode } from '#core/errors';
import type { Bytes } from '#core/media';

/** A random name for a temporary file. It is hidden, so editors and our own scans skip it. */
export function temporaryName(): string {
  return `.starpunk-${randomBytes(8).toString('hex')}.tmp`;
}

export function isTemporary(name: string): boolean {
  return /^\.starpunk-\w+\.tmp$/.test(name);
}

/** Creates a private folder and its parents, so that they outlast a power cut. */
export async function makeFolder(path: string): Promise<void> {
  // Only on absolute, normalised paths does each `dirname` lead one folder up, and so to an end.
  const folder = resolve(path);
  const firstMade = await mkdir(folder, { recursive: true, mode: 0o700 });
  if (firstMade === undefined) return;
  for (let made = folder; made.length >= firstMade.length; made = dirname(made)) {
    await syncFolder(dirname(made));
  }
}

/**
 * Flushes a file to disk. This is the only step that runs on another thread: opening, closing and small writes take
 * less time than the trip there, and a write to a note is some twenty such steps in a row.
 */
const flush = promisify(fsync);

/** Makes the renames and removals in a folder durable. */
export async function syncFolder(path: string): Promise<void> {
  const folder = openSync(path, 'r');
  await flush(folder).finally(() => closeSync(folder));
}

/** Writes a new private file and flushes it. Its folder is made if it is missing. */
export async function writeNewFile(path: string, data: string | Bytes): Promise<void> {
  if (!existsSync(dirname(path))) await makeFolder(dirname(path));
  const file = openSync(path, 'wx', 0o600);
  try {
    if (typeof data === 'string') {
      writeFileSync(file, data);
    } else {
      for await (const chunk of data instanceof Uint8Array ? [data] : data) {
        await promisify(writeFile)(file, chunk);
      }
    }
    await flush(file);
  } finally {
    closeSync(file);
  }
}

/** Writes a file atomically. After a crash the file holds the old data or the new, never a mix. */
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
