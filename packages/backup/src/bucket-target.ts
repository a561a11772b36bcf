import { text } from 'node:stream/consumers';
import { BucketClient, unlessMissing, withSpooled, type Bucket } from '#adapters-s3';
import { blobIdOf, blobPath, type Bytes } from '#core/media';
import type { ManifestFiles } from './manifests.js';
import { StoredTarget, type FileCheck } from './stored-target.js';
import { hasHash, verified } from './verified.js';

const FILES = 'files/';
/** Has an empty object for each file that was found damaged, so that the next backup replaces it. */
const DAMAGED = 'damaged/';

/**
 * A backup target in a bucket. The bucket checks each file's hash as it arrives. Downloads cost money, so a file is
 * later checked by its size, unless `readsFiles` is set.
 */
export class BucketTarget extends StoredTarget {
  readonly #client: BucketClient;
  readonly #damaged = new Set<string>();
  /** The files that this process has read and found sound. */
  readonly #sound = new Set<string>();

  constructor(
    bucket: Bucket,
    private readonly readsFiles = false,
  ) {
    const client = new BucketClient(bucket, 'backup');
    super(manifestFilesIn(client));
    this.#client = client;
  }

  async putFile(sha256: string, bytes: Bytes): Promise<void> {
    await put(this.#client, keyOf(sha256), verified(bytes, sha256));
    await this.#unmark(sha256);
  }

  async openFile(sha256: string): Promise<AsyncIterable<Uint8Array>> {
    return (await this.#client.open(keyOf(sha256))).bytes;
  }

  protected async deleteFile(sha256: string): Promise<void> {
    await this.#client.delete(keyOf(sha256));
    await this.#unmark(sha256);
  }

  protected async *hashes(): AsyncIterable<string> {
    yield* (await this.#sizes()).keys();
  }

  protected async startChecking(): Promise<FileCheck> {
    const sizes = await this.#sizes();
    for await (const { key } of this.#client.list(DAMAGED)) this.#damaged.add(key.slice(DAMAGED.length));
    return async (sha256, size) => {
      if (!sizes.has(sha256)) return 'missing';
      if (sizes.get(sha256) !== size || this.#damaged.has(sha256)) return 'damaged';
      return this.readsFiles && !(await this.#isSound(sha256)) ? 'damaged' : 'sound';
    };
  }

  async #isSound(sha256: string): Promise<boolean> {
    if (this.#sound.has(sha256) || (await hasHash(await this.openFile(sha256), sha256))) {
      this.#sound.add(sha256);
      return true;
    }
    this.#damaged.add(sha256);
    // A key that may only read can still verify.
    await put(this.#client, DAMAGED + sha256, Buffer.alloc(0)).catch(() => {});
    return false;
  }

  async #unmark(sha256: string): Promise<void> {
    if (this.#damaged.delete(sha256)) await this.#client.delete(DAMAGED + sha256);
  }

  async #sizes(): Promise<Map<string, number>> {
    const sizes = new Map<string, number>();
    for await (const { key, size } of this.#client.list(FILES)) {
      const sha256 = blobIdOf(key.slice(FILES.length));
      if (sha256?.length === 64 && key === keyOf(sha256)) sizes.set(sha256, size);
    }
    return sizes;
  }
}

function keyOf(sha256: string): string {
  return FILES + blobPath(sha256);
}

function put(client: BucketClient, key: string, bytes: Bytes): Promise<void> {
  return withSpooled(bytes, (spooled) => client.put(key, spooled));
}

function manifestFilesIn(client: BucketClient): ManifestFiles {
  return {
    async namesIn(folder) {
      const names = [];
      for await (const { key } of client.list(`${folder}/`)) names.push(key.slice(folder.length + 1));
      return names;
    },
    read: (path) => client.open(path).then(({ bytes }) => text(bytes), unlessMissing),
    write: (path, content) => put(client, path, Buffer.from(content)),
    remove: (path) => client.delete(path),
    modifiedAt: async (path) => (await client.describe(path)).modifiedAt,
  };
}
