import { access, constants, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { MiB } from '#core/limits';
import type { DataPaths } from './data-paths.js';

const WRITE_ERROR_CODES =
  /^(ENOSPC|EDQUOT|EFBIG|EROFS|EACCES|EPERM|SQLITE_(FULL|IOERR|READONLY|CANTOPEN).*)$/;

/** Whether an error, or one of its causes, says that a disk is full or read-only. */
export function isWriteRefused(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return WRITE_ERROR_CODES.test((error as NodeJS.ErrnoException).code ?? '') || isWriteRefused(error.cause);
}

/** Whether the site's disks look writable. It finds that out without writing. */
export async function acceptsWrites({ dataPath, notesPath, databasePath }: DataPaths): Promise<boolean> {
  const answers = await Promise.all([dataPath, notesPath, dirname(databasePath)].map(hasRoom));
  return answers.every(Boolean);
}

/** What a backup on the site's own disk has to leave free, so that the site can still write. */
const RESERVE_BYTES = 100 * MiB;

/** Throws unless the disk of a folder can take these bytes and still have some room. */
export async function checkRoomFor(bytes: number, folder: string): Promise<void> {
  const { blocks, bavail, bsize } = await statfs(folder);
  const free = bavail * bsize;
  if (blocks === 0 || bytes + RESERVE_BYTES <= free) return;
  const inMiB = (amount: number): string => `${Math.ceil(amount / MiB)} MiB`;
  throw new Error(
    `It would leave the site too little room: it needs ${inMiB(bytes)}, and the disk has ${inMiB(free)} free. Download everything instead.`,
  );
}

async function hasRoom(folder: string): Promise<boolean> {
  try {
    await access(folder, constants.W_OK);
    const { blocks, bavail, bsize } = await statfs(folder);
    // Some file systems report no size at all.
    return blocks === 0 || bavail * bsize >= MiB;
  } catch (error) {
    return !isWriteRefused(error);
  }
}
