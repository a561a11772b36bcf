import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { writeNewFile } from '#adapters-fs/disk/durable';
import { DATABASE } from './data-paths.js';
import { download } from './download.js';
import type { BackupTarget, Snapshot, SnapshotFile } from './target.js';

/**
 * The history files that are sound but must not be restored. Without a database a note is rebuilt from its newest
 * version. If that one is lost, an older one would take its place, and may be from before the note was hidden.
 */
export function outdatedHistory(files: SnapshotFile[]): SnapshotFile[] {
  if (files.some(({ path, arrived }) => path === DATABASE && arrived)) return [];
  const versions = files.filter(({ path }) => path.startsWith('history/'));
  const lostFolders = new Set(versions.filter(({ arrived }) => !arrived).map(({ path }) => dirname(path)));
  return versions.filter(({ path, arrived }) => arrived && lostFolders.has(dirname(path)));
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
