import type { Bytes } from '#core/media/blob-store';
import type { Manifest, ManifestFile } from './manifest.js';

/** A manifest, and what of it the target has. */
export interface Snapshot extends Manifest {
  files: (ManifestFile & { arrived: boolean })[];
  complete: boolean;
}

export interface SnapshotSummary extends Pick<Snapshot, 'name' | 'time' | 'complete'> {
  files: number;
  size: number;
}

/** Where backups go. The manifest is saved first, which keeps pruning away from the files that follow. */
export interface BackupTarget {
  saveManifest(manifest: Manifest): Promise<void>;
  /** Oldest first. */
  list(): Promise<SnapshotSummary[]>;
  get(name: string): Promise<Snapshot>;
  /** Also removes the files that no other snapshot has. */
  remove(name: string): Promise<void>;
  /** Refuses bytes that do not match the hash. */
  putFile(sha256: string, bytes: Bytes): Promise<void>;
  openFile(sha256: string): Promise<AsyncIterable<Uint8Array>>;
}
