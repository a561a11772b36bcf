import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { FileBlobStore } from '#adapters-fs';
import { hashFile } from '#adapters-fs/disk';
import { MINUTE } from '#core/clock';
import { hasCode } from '#core/errors';
import { blobPath, type Bytes } from '#core/media';
import { LRUCache } from 'lru-cache';
import { inBatches } from './in-batches.js';
import { ManifestFolder } from './manifest-folder.js';
import type { Manifest } from './manifest.js';
import { summaryOf, withStatus, type BackupTarget, type Snapshot, type SnapshotSummary } from './target.js';
import { verified } from './verified.js';

type FileState = 'sound' | 'damaged' | 'missing';

/** A backup target in a folder: a manifest for each snapshot, and each file once, under its hash. */
export class FolderTarget implements BackupTarget {
  readonly blobs: FileBlobStore;
  readonly #filesPath: string;
  readonly #manifests: ManifestFolder;
  /** When each file that was just found sound had last changed, so that one backup reads it only once. */
  readonly #soundFiles = new LRUCache<string, number>({
    ttl: 10 * MINUTE,
    maxSize: 500_000,
    sizeCalculation: () => 1,
  });

  constructor(path: string) {
    this.#filesPath = join(path, 'files');
    this.blobs = new FileBlobStore(this.#filesPath);
    this.#manifests = new ManifestFolder(path);
  }

  saveManifest(manifest: Manifest): Promise<void> {
    return this.#manifests.add(manifest);
  }

  finish(name: string): Promise<void> {
    return this.#manifests.finish(name);
  }

  async list(): Promise<SnapshotSummary[]> {
    const states = new Map<string, FileState>();
    const summaries: SnapshotSummary[] = [];
    for (const name of await this.#manifests.names()) {
      summaries.push(summaryOf(await this.#examine(name, states)));
    }
    return summaries.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  }

  get(name: string): Promise<Snapshot> {
    return this.#examine(name, new Map());
  }

  async remove(name: string): Promise<void> {
    await this.#manifests.remove(name);
    // Listed before the manifests are read, so that the files of a backup that starts now are not among them.
    const unused = new Set<string>();
    for await (const { id } of this.blobs.list()) unused.add(id);
    for (const other of await this.#manifests.names()) {
      const { manifest, damage } = await this.#manifests.read(other);
      // A manifest that cannot be read may name any file. A later removal catches up.
      if (damage === 'whole') return;
      for (const { sha256 } of manifest.files) unused.delete(sha256);
    }
    for (const sha256 of unused) await this.blobs.delete(sha256);
  }

  async putFile(sha256: string, bytes: Bytes): Promise<void> {
    await this.blobs.put(verified(bytes, sha256));
  }

  openFile(sha256: string): Promise<AsyncIterable<Uint8Array>> {
    return this.blobs.open(sha256);
  }

  /** Checks a snapshot's files. `states` holds what is known by hash, and gains what is found. */
  async #examine(name: string, states: Map<string, FileState>): Promise<Snapshot> {
    const { manifest, isFinished, damage } = await this.#manifests.read(name);
    const unknown = new Set(manifest.files.map(({ sha256 }) => sha256).filter((hash) => !states.has(hash)));
    await inBatches([...unknown], async (sha256) => states.set(sha256, await this.#fileStateOf(sha256)));
    const files = manifest.files.map((file) => {
      const state = states.get(file.sha256);
      return { ...file, arrived: state === 'sound', damaged: state === 'damaged' };
    });
    return withStatus({ ...manifest, files, manifestDamage: damage }, isFinished);
  }

  async #fileStateOf(sha256: string): Promise<FileState> {
    const path = join(this.#filesPath, blobPath(sha256));
    try {
      const { ctimeMs } = await stat(path);
      if (this.#soundFiles.get(sha256) === ctimeMs) return 'sound';
      if ((await hashFile(path)) !== sha256) return 'damaged';
      this.#soundFiles.set(sha256, ctimeMs);
      return 'sound';
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'ENOTDIR')) return 'missing';
      if (hasCode(error, 'EIO', 'EISDIR', 'EBADMSG')) return 'damaged';
      throw error;
    }
  }
}
