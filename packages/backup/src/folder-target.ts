import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { FileBlobStore } from '#adapters-fs/blobs/file-blob-store';
import { ifMissing, replaceFile } from '#adapters-fs/disk/durable';
import { messageOf, quote, StarPunkError } from '#core/errors';
import type { Bytes } from '#core/media/blob-store';
import { isSnapshotName, parseManifest, type Manifest } from './manifest.js';
import type { BackupTarget, Snapshot, SnapshotSummary } from './target.js';
import { verified } from './verified.js';

export class FolderTarget implements BackupTarget {
  readonly blobs: FileBlobStore;
  readonly #manifests: string;

  constructor(path: string) {
    this.blobs = new FileBlobStore(join(path, 'files'));
    this.#manifests = join(path, 'manifests');
  }

  async saveManifest(manifest: Manifest): Promise<void> {
    if ((await this.#names()).includes(manifest.name)) {
      throw new StarPunkError('conflict', `There is a snapshot called ${manifest.name} already.`);
    }
    await replaceFile(this.#pathOf(manifest.name), JSON.stringify(manifest));
  }

  async list(): Promise<SnapshotSummary[]> {
    const [stored, summaries] = [await this.#stored(), [] as SnapshotSummary[]];
    for (const own of await this.#names()) {
      const { name, time, files } = await this.#read(own);
      const size = files.reduce((sum, file) => sum + file.size, 0);
      summaries.push({
        name,
        time,
        files: files.length,
        size,
        complete: files.every((file) => stored.get(file.sha256) === file.size),
      });
    }
    return summaries.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  }

  async get(name: string): Promise<Snapshot> {
    const [manifest, stored] = [await this.#read(name), await this.#stored()];
    const files = manifest.files.map((file) => ({ ...file, arrived: stored.get(file.sha256) === file.size }));
    return { ...manifest, files, complete: files.every(({ arrived }) => arrived) };
  }

  async remove(name: string): Promise<void> {
    const unused = new Set((await this.#read(name)).files.map(({ sha256 }) => sha256));
    for (const other of await this.#names()) {
      if (other !== name) for (const { sha256 } of (await this.#read(other)).files) unused.delete(sha256);
    }
    // The manifest goes last, so that a removal that is cut short can be done again.
    for (const sha256 of unused) await this.blobs.delete(sha256);
    await rm(this.#pathOf(name));
  }

  async putFile(sha256: string, bytes: Bytes): Promise<void> {
    await this.blobs.put(verified(bytes, sha256));
  }

  openFile(sha256: string): Promise<AsyncIterable<Uint8Array>> {
    return this.blobs.open(sha256);
  }

  async #names(): Promise<string[]> {
    const files = (await readdir(this.#manifests).catch(ifMissing)) ?? [];
    return files.flatMap((file) => /^(\w.*)\.json$/.exec(file)?.[1] ?? []);
  }

  async #read(name: string): Promise<Manifest> {
    const text = isSnapshotName(name) && (await readFile(this.#pathOf(name), 'utf8').catch(ifMissing));
    if (typeof text !== 'string')
      throw new StarPunkError('not_found', `There is no snapshot called ${quote(name)}.`);
    try {
      return parseManifest(JSON.parse(text));
    } catch (cause) {
      throw new Error(
        `${this.#pathOf(name)} is damaged: ${messageOf(cause)} Move it away to use the other snapshots.`,
        { cause },
      );
    }
  }

  /** Sizes by hash, so that a file that was cut short is copied again. */
  async #stored(): Promise<Map<string, number>> {
    const sizes = new Map<string, number>();
    for await (const { id, size } of this.blobs.list()) sizes.set(id, size);
    return sizes;
  }

  #pathOf(name: string): string {
    return join(this.#manifests, `${name}.json`);
  }
}
