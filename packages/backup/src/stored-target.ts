import type { Bytes } from '#core/media';
import { inBatches } from './in-batches.js';
import type { Manifest } from './manifest.js';
import { Manifests, type ManifestFiles } from './manifests.js';
import { summaryOf, withStatus, type BackupTarget, type Snapshot, type SnapshotSummary } from './target.js';

export type FileState = 'sound' | 'damaged' | 'missing';

/** Says what a target has of a file that should have this hash and size. */
export type FileCheck = (sha256: string, size: number) => Promise<FileState>;

/** A target that this process manages itself: a manifest for each snapshot, and each file once, under its hash. */
export abstract class StoredTarget implements BackupTarget {
  readonly #manifests: Manifests;

  constructor(files: ManifestFiles) {
    this.#manifests = new Manifests(files);
  }

  abstract putFile(sha256: string, bytes: Bytes): Promise<void>;
  abstract openFile(sha256: string): Promise<AsyncIterable<Uint8Array>>;
  protected abstract deleteFile(sha256: string): Promise<unknown>;
  /** The hashes of all stored files. */
  protected abstract hashes(): AsyncIterable<string>;
  /** Begins one look at the files. */
  protected abstract startChecking(): Promise<FileCheck>;

  saveManifest(manifest: Manifest): Promise<void> {
    return this.#manifests.add(manifest);
  }

  finish(name: string): Promise<void> {
    return this.#manifests.finish(name);
  }

  async list(): Promise<SnapshotSummary[]> {
    const states = new Map<string, FileState>();
    const check = await this.startChecking();
    const summaries: SnapshotSummary[] = [];
    for (const name of await this.#manifests.names()) {
      summaries.push(summaryOf(await this.#examine(name, check, states)));
    }
    return summaries.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  }

  async get(name: string): Promise<Snapshot> {
    return this.#examine(name, await this.startChecking(), new Map());
  }

  async remove(name: string): Promise<void> {
    await this.#manifests.remove(name);
    // Listed before the manifests are read, so that the files of a backup that starts now are not among them.
    const unused = new Set<string>();
    for await (const sha256 of this.hashes()) unused.add(sha256);
    for (const other of await this.#manifests.names()) {
      const { manifest, damage } = await this.#manifests.read(other);
      // A manifest that cannot be read may name any file. A later removal catches up.
      if (damage === 'whole') return;
      for (const { sha256 } of manifest.files) unused.delete(sha256);
    }
    for (const sha256 of unused) await this.deleteFile(sha256);
  }

  /** Checks a snapshot's files. `states` holds what is known by hash, and gains what is found. */
  async #examine(name: string, check: FileCheck, states: Map<string, FileState>): Promise<Snapshot> {
    const { manifest, isFinished, damage } = await this.#manifests.read(name);
    const sizes = new Map(manifest.files.map(({ sha256, size }) => [sha256, size]));
    const unknown = [...sizes].filter(([sha256]) => !states.has(sha256));
    await inBatches(unknown, async ([sha256, size]) => states.set(sha256, await check(sha256, size)));
    const files = manifest.files.map((file) => {
      const state = states.get(file.sha256);
      return { ...file, arrived: state === 'sound', damaged: state === 'damaged' };
    });
    return withStatus({ ...manifest, files, manifestDamage: damage }, isFinished);
  }
}
