import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { replaceFile, writeNewFile } from '#adapters-fs/disk';
import { download } from './download.js';
import type { BackupTarget, Snapshot } from './target.js';

/**
 * Puts a file that cannot be read as a version in the place of each lost version in the history. Without a database a
 * note is rebuilt from its newest version. An older one must not pass for that, since the note may have been hidden
 * since; after an unreadable version, it comes back as a draft.
 */
export async function markLostVersions({ files }: Snapshot, folder: string): Promise<void> {
  for (const { path, arrived } of files) {
    if (!arrived && path.startsWith('history/')) {
      await replaceFile(join(folder, path), 'This version was damaged or missing in a backup.\n');
    }
  }
}

/**
 * Gathers in `folder` what is left of a snapshot's lost files: their damaged bytes, and their newest sound version
 * from an older snapshot. Neither goes into the site, since either could show a note that has been hidden since.
 * Resolves with a line for each file gathered.
 */
export async function salvage(source: BackupTarget, snapshot: Snapshot, folder: string): Promise<string[]> {
  const lines: string[] = [];
  const lost = snapshot.files.filter(({ arrived }) => !arrived);
  for (const { path, sha256 } of lost.filter(({ damaged }) => damaged)) {
    const file = join(folder, 'damaged', path);
    try {
      await writeNewFile(file, await source.openFile(sha256));
      lines.push(`damaged/${path} has the damaged bytes`);
    } catch {
      // They cannot be read at all.
      await rm(file, { force: true });
    }
  }

  const wanted = new Set(lost.map(({ path }) => path));
  // Older versions are a bonus, so a target that cannot list its snapshots does not stop the restore.
  const snapshots = wanted.size > 0 ? await source.list().catch(() => []) : [];
  for (const { name, time } of snapshots.toReversed()) {
    if (wanted.size === 0 || Date.parse(time) >= Date.parse(snapshot.time)) continue;
    const candidates = (await source.get(name)).files.filter(({ path }) => wanted.has(path));
    for (const { path, arrived } of await download(source, candidates, join(folder, 'older'))) {
      if (!arrived) continue;
      wanted.delete(path);
      lines.push(`older/${path} is from the older snapshot ${name}`);
    }
  }
  return lines;
}
