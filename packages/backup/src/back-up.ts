import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { hashFile, walk } from '#adapters-fs/disk/reading';
import { messageOf } from '#core/errors';
import { MANIFEST_VERSION, type ManifestFile } from './manifest.js';
import type { BackupTarget } from './target.js';

export interface BackupResult {
  name: string;
  files: number;
  copied: number;
}

/** Copies only what the target lacks, which is also how a backup that was cut short goes on. */
export async function backUp(
  folder: string,
  target: BackupTarget,
  now: number,
  signal?: AbortSignal,
): Promise<BackupResult> {
  const files: ManifestFile[] = [];
  for await (const path of walk(folder)) {
    signal?.throwIfAborted();
    const { size, mtime, mode } = await stat(join(folder, path));
    files.push({
      path,
      sha256: await hashFile(join(folder, path)),
      size,
      time: mtime.toISOString(),
      mode: mode & 0o777,
    });
  }
  const time = new Date(now).toISOString();
  const name = time.replace(/[:.]/g, '-');
  await target.saveManifest({ version: MANIFEST_VERSION, name, time, files });

  const missing = new Map(
    (await target.get(name)).files.filter(({ arrived }) => !arrived).map((file) => [file.sha256, file.path]),
  );
  for (const [sha256, path] of missing) {
    signal?.throwIfAborted();
    const bytes = createReadStream(join(folder, path));
    await target.putFile(sha256, bytes).catch((cause: unknown) => {
      bytes.destroy();
      throw new Error(
        `The backup stopped at ${path}. ${messageOf(cause)} Run it again to go on from there.`,
        { cause },
      );
    });
  }
  if (!(await target.get(name)).complete)
    throw new Error('Files were removed from the target meanwhile. Run the backup again.');
  return { name, files: files.length, copied: missing.size };
}

/** Keeps the newest complete snapshots and any that may still be on their way. Resolves with the names removed. */
export async function prune(target: BackupTarget, keep: number): Promise<string[]> {
  const snapshots = await target.list();
  const kept = snapshots.filter(({ complete }) => complete).slice(-keep);
  const old = snapshots
    .slice(0, Math.max(0, snapshots.indexOf(kept.at(-1)!)))
    .filter((snapshot) => !kept.includes(snapshot));
  for (const { name } of old) await target.remove(name);
  return old.map(({ name }) => name);
}
