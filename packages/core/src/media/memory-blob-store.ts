import type { Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import {
  blobIdOf,
  blobPath,
  noSuchBlob,
  type BlobStore,
  type ByteRange,
  type Bytes,
  type StoredBlob,
} from './blob-store.js';

/** A blob store in memory, for tests and for hosts that keep nothing. */
export class MemoryBlobStore implements BlobStore {
  readonly #blobs = new Map<string | undefined, { blob: StoredBlob; bytes: Buffer }>();

  /** Without a clock, every blob dates from 1970. */
  constructor(private readonly clock: Clock = () => 0) {}

  async put(source: Bytes, extension?: string): Promise<StoredBlob & { isDuplicate: boolean }> {
    const chunks: Buffer[] = [];
    for await (const chunk of source instanceof Uint8Array ? [source] : source) {
      chunks.push(Buffer.from(chunk));
    }
    const bytes = Buffer.concat(chunks);
    const id = sha256(bytes);
    const known = this.#blobs.get(id)?.blob;
    const blob = known ?? { id, path: blobPath(id, extension), size: bytes.length, modifiedAt: this.clock() };
    this.#blobs.set(id, { blob, bytes });
    return { ...blob, isDuplicate: known !== undefined };
  }

  async get(name: string): Promise<StoredBlob | undefined> {
    return this.#blobs.get(blobIdOf(name))?.blob;
  }

  async open(name: string, range?: ByteRange): Promise<AsyncIterable<Uint8Array>> {
    const bytes = this.#blobs.get(blobIdOf(name))?.bytes;
    if (!bytes) throw noSuchBlob();
    return (async function* () {
      yield bytes.subarray(range?.start, range && range.end + 1);
    })();
  }

  async delete(name: string): Promise<boolean> {
    return this.#blobs.delete(blobIdOf(name));
  }

  async *list(): AsyncIterable<StoredBlob> {
    for (const { blob } of this.#blobs.values()) yield blob;
  }
}
