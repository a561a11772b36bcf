import { readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { FileBlobStore } from '#adapters-fs';
import { hashFile, ifMissing, makeFolder, replaceFile, syncFolder } from '#adapters-fs/disk';
import { MINUTE } from '#core/clock';
import { hasCode } from '#core/errors';
import { blobPath, type Bytes } from '#core/media';
import { LRUCache } from 'lru-cache';
import type { ManifestFiles } from './manifests.js';
import { StoredTarget, type FileCheck, type FileState } from './stored-target.js';
import { verified } from './verified.js';

/** A backup target in a folder. */
export class FolderTarget extends StoredTarget {
  readonly blobs: FileBlobStore;
  readonly #filesPath: string;
  /** When each file that was just found sound had last changed, so that one backup reads it only once. */
  readonly #soundFiles = new LRUCache<string, number>({
    ttl: 10 * MINUTE,
    maxSize: 500_000,
    sizeCalculation: () => 1,
  });

  constructor(path: string) {
    super(manifestFilesIn(path));
    this.#filesPath = join(path, 'files');
    this.blobs = new FileBlobStore(this.#filesPath);
  }

  async putFile(sha256: string, bytes: Bytes): Promise<void> {
    await this.blobs.put(verified(bytes, sha256));
  }

  openFile(sha256: string): Promise<AsyncIterable<Uint8Array>> {
    return this.blobs.open(sha256);
  }

  /** Takes in a file on the same disk, which has been flushed and is known to have this hash. */
  async moveIn(sha256: string, file: string): Promise<void> {
    const path = join(this.#filesPath, blobPath(sha256));
    await makeFolder(dirname(path));
    await rename(file, path);
    await syncFolder(dirname(path));
  }

  protected deleteFile(sha256: string): Promise<unknown> {
    return this.blobs.delete(sha256);
  }

  protected async *hashes(): AsyncIterable<string> {
    for await (const { id } of this.blobs.list()) yield id;
  }

  protected async startChecking(): Promise<FileCheck> {
    return (sha256) => this.#fileStateOf(sha256);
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

function manifestFilesIn(root: string): ManifestFiles {
  return {
    namesIn: async (folder) => (await readdir(join(root, folder)).catch(ifMissing)) ?? [],
    read: (path) =>
      readFile(join(root, path), 'utf8').catch((error: unknown) =>
        hasCode(error, 'EIO', 'EISDIR') ? '' : ifMissing(error),
      ),
    write: (path, text) => replaceFile(join(root, path), text),
    remove: (path) => rm(join(root, path)).then(() => syncFolder(dirname(join(root, path))), ifMissing),
    modifiedAt: async (path) => (await stat(join(root, path))).mtimeMs,
  };
}
