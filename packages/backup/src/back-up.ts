import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { hashFile } from '#adapters-fs/disk';
import { messageOf } from '#core/errors';
import type { Progress } from '#core/progress';
import { countNotes } from './count-notes.js';
import type { DataCopy, DataSource } from './data-copy.js';
import { withFrozenData } from './freeze.js';
import { inBatches } from './in-batches.js';
import { manifestAt, type Manifest, type ManifestFile } from './manifest.js';
import type { BackupTarget, SnapshotFile } from './target.js';
import { hasHash } from './verified.js';

const SMALL_FILE_BYTES = 64 * 1024;

export interface BackupOptions {
  signal?: AbortSignal;
  progress?: Progress;
  /** Is told how many bytes the target lacks, and may throw to keep them from being copied. */
  checkRoom?: (bytes: number) => Promise<void>;
}

interface BackupResult {
  name: string;
  time: string;
  files: number;
  copied: number;
  /** How many of the copied files replaced a damaged one. */
  healed: number;
  warning?: string;
}

/** Takes a snapshot. It copies only what the target lacks or has damaged, which also resumes a backup that was cut short. */
export function backUp(
  source: DataSource,
  target: BackupTarget,
  now: number,
  options: BackupOptions = {},
): Promise<BackupResult> {
  const { progress, checkRoom } = options;
  progress?.('making a working copy');
  return withFrozenData(source, async (copy) => {
    const { notes, isUnused } = await countNotes(copy, source.paths);
    if (isUnused) await checkHoldsNoNotes(target);
    const takenAt = await timeAfterNewest(target, now);
    const files = await describeFiles(copy, options);
    let manifest = manifestAt(takenAt, notes, files);
    await target.saveManifest(manifest);

    progress?.('checking what the target has');
    const lacking = (await target.get(manifest.name)).files.filter(({ arrived }) => !arrived);
    const toSend = [...new Map(lacking.map((file) => [file.sha256, file])).values()];
    await checkRoom?.(toSend.reduce((sum, { size }) => sum + size, 0));
    const leftOut = await sendFiles(toSend, copy, target, options);
    if (leftOut.length > 0) {
      // A manifest cannot be changed. The first one stays incomplete, and is pruned in time.
      manifest = manifestAt(
        takenAt + 1,
        notes,
        files.filter(({ path }) => !leftOut.includes(path)),
      );
      await target.saveManifest(manifest);
    }
    const { name } = manifest;
    progress?.('verifying the copy');
    if (!(await target.get(name)).complete) {
      throw new Error('Files in the target were removed or damaged meanwhile. Run the backup again.');
    }
    await target.finish(name);
    const healed = toSend.filter(({ damaged }) => damaged).length;
    const warning =
      leftOut.length > 0
        ? `These are damaged in the media bucket, and were left out: ${leftOut.join(', ')}.`
        : undefined;
    return {
      name,
      time: new Date(now).toISOString(),
      files: manifest.files.length,
      copied: toSend.length - leftOut.length,
      healed,
      warning,
    };
  });
}

/** Snapshots are ordered by their times. A new one must be the last whatever the clock says, or it would be pruned first. */
async function timeAfterNewest(target: BackupTarget, now: number): Promise<number> {
  // A target that cannot list its snapshots may still take a new one.
  const newest = (await target.list().catch(() => [])).at(-1);
  return Math.max(now, newest ? Date.parse(newest.time) + 1 : 0);
}

/**
 * Throws if the target's newest snapshot has notes. A site that has lost its data starts again empty. Its snapshots
 * must not take the place of those with notes.
 */
async function checkHoldsNoNotes(target: BackupTarget): Promise<void> {
  const newest = (await target.list()).findLast(({ complete, damaged }) => complete || damaged);
  if (!newest || !holdsNotes(await target.get(newest.name))) return;
  throw new Error(
    `No snapshot was taken: this site has never had a post, but the snapshot ${newest.name} has some. Restore it, or back up to another target.`,
  );
}

function holdsNotes({ notes, files }: Manifest): boolean {
  return notes === undefined ? files.some(({ path }) => path.startsWith('notes/')) : notes > 0;
}

async function describeFiles(copy: DataCopy, { signal, progress }: BackupOptions): Promise<ManifestFile[]> {
  const files: ManifestFile[] = [];
  await inBatches([...copy.files], async ([path, file]) => {
    signal?.throwIfAborted();
    const { size, mtime, mode } = await stat(file);
    files.push({ path, sha256: await hashFile(file), size, time: mtime.toISOString(), mode: mode & 0o777 });
    progress?.(`${files.length} of ${copy.files.size} files read`);
  });
  for (const [path, { id, size, modifiedAt }] of copy.blobs) {
    files.push({ path, sha256: id, size, time: new Date(modifiedAt).toISOString(), mode: 0o600 });
  }
  return files.sort((a, b) => (a.path < b.path ? -1 : 1));
}

/**
 * Copies files to the target. Large files go one by one, so that an interruption wastes at most one. Small ones
 * share their waits. Resolves with the paths of the media that the bucket has with other bytes than their hash says.
 */
async function sendFiles(
  files: SnapshotFile[],
  copy: DataCopy,
  target: BackupTarget,
  { signal, progress }: BackupOptions,
): Promise<string[]> {
  const damaged: string[] = [];
  let sent = 0;
  const isSmall = ({ size }: SnapshotFile): boolean => size <= SMALL_FILE_BYTES;
  async function send(file: SnapshotFile): Promise<void> {
    const { path, sha256 } = file;
    signal?.throwIfAborted();
    progress?.(`${sent} of ${files.length} files copied`);
    let bytes: Readable | undefined;
    try {
      bytes = await copy.open(path);
      await target.putFile(sha256, bytes, !isSmall(file));
    } catch (cause) {
      bytes?.destroy();
      if (copy.blobs.has(path) && !(await hasHash(await copy.open(path), sha256))) {
        damaged.push(path);
        return;
      }
      throw new Error(
        `The backup stopped at ${path}. ${messageOf(cause)} Run it again to go on from there.`,
        { cause },
      );
    }
    sent++;
  }
  for (const file of files) if (!isSmall(file)) await send(file);
  await inBatches(files.filter(isSmall), send);
  return damaged;
}
