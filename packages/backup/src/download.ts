import { chmod, rm, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { syncFolder, writeNewFile } from '#adapters-fs/disk';
import { hasCode, messageOf } from '#core/errors';
import type { Progress } from '#core/progress';
import { inBatches } from './in-batches.js';
import type { BackupTarget, SnapshotFile } from './target.js';
import { verified } from './verified.js';

/** Writes the sound files into a folder, and resolves with all files as they turned out to be. */
export async function download(
  source: BackupTarget,
  files: SnapshotFile[],
  folder: string,
  progress?: Progress,
): Promise<SnapshotFile[]> {
  const damaged = new Set<SnapshotFile>();
  const expected = files.filter(({ arrived }) => arrived);
  let started = 0;
  await inBatches(expected, async (file) => {
    started++;
    progress?.(`file ${started} of ${expected.length}`);
    const path = join(folder, file.path);
    try {
      await writeNewFile(path, verified(await source.openFile(file.sha256), file.sha256));
    } catch (cause) {
      // Any other failure may pass, and is no reason to go without the file.
      if (!hasCode(cause, 'invalid_request')) {
        throw new Error(`Nothing was restored, because of ${file.path}: ${messageOf(cause)}`, { cause });
      }
      damaged.add(file);
      return rm(path);
    }
    await chmod(path, file.mode & 0o777);
    await utimes(path, new Date(file.time), new Date(file.time));
  });
  await inBatches([...new Set(expected.map(({ path }) => dirname(join(folder, path))))], syncFolder);
  return files.map((file) => (damaged.has(file) ? { ...file, arrived: false, damaged: true } : file));
}
