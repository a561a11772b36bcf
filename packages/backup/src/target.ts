import type { Bytes } from '#core/media';
import type { Manifest, ManifestFile } from './manifest.js';

export interface SnapshotFile extends ManifestFile {
  /** The target has the file, and its bytes match its hash. */
  arrived: boolean;
  /** The target has the file, but with other bytes or unreadable ones. */
  damaged: boolean;
}

/** A manifest, and what of it the target has. One that is neither complete nor damaged was cut short. */
export interface Snapshot extends Manifest {
  files: SnapshotFile[];
  complete: boolean;
  damaged: boolean;
  /** `copy`: one of its two copies is sound. `whole`: none is, and `files` has the entries that could be read. */
  manifestDamage?: 'copy' | 'whole';
}

export interface SnapshotSummary extends Omit<Snapshot, 'version' | 'files'> {
  files: number;
  size: number;
}

/** Where backups go. The manifest is saved first, which keeps pruning away from the files that follow. */
export interface BackupTarget {
  saveManifest(manifest: Manifest): Promise<void>;
  /** Records that all files of a snapshot have arrived, so that one that goes missing counts as damage. */
  finish(name: string): Promise<void>;
  /** Oldest first. Like `get`, it checks every file against its hash. */
  list(): Promise<SnapshotSummary[]>;
  get(name: string): Promise<Snapshot>;
  /** Also removes the files that no other snapshot may need. */
  remove(name: string): Promise<void>;
  /** Refuses bytes that do not match the hash, and replaces a damaged file. A large one may go on where it broke off. */
  putFile(sha256: string, bytes: Bytes, isLarge?: boolean): Promise<void>;
  openFile(sha256: string): Promise<AsyncIterable<Uint8Array>>;
}

/**
 * Works out from its files whether a snapshot is complete or damaged. `isFinished` says that all of them have been
 * there.
 */
export function withStatus(snapshot: Omit<Snapshot, 'complete' | 'damaged'>, isFinished = false): Snapshot {
  const { files, manifestDamage } = snapshot;
  const complete = !manifestDamage && files.every(({ arrived }) => arrived);
  const wasCutShort = !isFinished && files.some(({ arrived, damaged }) => !arrived && !damaged);
  return { ...snapshot, complete, damaged: Boolean(manifestDamage) || (!complete && !wasCutShort) };
}

export function summaryOf({ version, files, ...facts }: Snapshot): SnapshotSummary {
  return { ...facts, files: files.length, size: files.reduce((sum, file) => sum + file.size, 0) };
}

export function snapshotStateOf({ complete, damaged }: SnapshotSummary): string {
  if (complete) return 'complete';
  return damaged ? 'damaged' : 'incomplete';
}
