import {
  blobIdOf,
  blobPath,
  noSuchBlob,
  type BlobStore,
  type ByteRange,
  type Bytes,
  type StoredBlob,
} from '#core/media';
import { BucketClient, unlessMissing, type BucketObject } from './bucket-client.js';
import type { Bucket } from './bucket.js';
import { withSpooled } from './spool.js';

const FOLDER = 'media/';
/** A name that is a key as it stands, and so needs no listing. */
const WHOLE_PATH = /^[\da-f]{2}\/[\da-f]{2}\/[\da-f]{60}(\.[a-z\d]+)?$/;

/** The blob store in an S3-compatible bucket, below `media/`. */
export class S3BlobStore implements BlobStore {
  private constructor(private readonly client: BucketClient) {}

  static async open(bucket: Bucket): Promise<S3BlobStore> {
    const client = new BucketClient(bucket, 'media');
    await client.signer();
    return new S3BlobStore(client);
  }

  put(source: Bytes, extension?: string): Promise<StoredBlob & { isDuplicate: boolean }> {
    return withSpooled(source, async (spooled) => {
      const { sha256: id, size } = spooled;
      const newPath = blobPath(id, extension);
      const known = await this.get(id);
      const path = known?.path ?? newPath;
      // A duplicate is sent too, which mends one that has rotted.
      await this.client.put(FOLDER + path, spooled);
      return { id, path, size, modifiedAt: Date.now(), isDuplicate: known !== undefined };
    });
  }

  async get(name: string): Promise<StoredBlob | undefined> {
    const id = blobIdOf(name);
    if (id?.length !== 64) return undefined;
    const object = WHOLE_PATH.test(name) && (await this.client.describe(FOLDER + name).catch(unlessMissing));
    if (object) return blobOf(object);
    for await (const blob of this.#list(blobPath(id))) return blob;
    return undefined;
  }

  async open(name: string, range?: ByteRange): Promise<AsyncIterable<Uint8Array>> {
    const object =
      WHOLE_PATH.test(name) && (await this.client.open(FOLDER + name, range).catch(unlessMissing));
    if (object) return object.bytes;
    const blob = await this.get(name);
    if (!blob) throw noSuchBlob();
    return (await this.client.open(FOLDER + blob.path, range)).bytes;
  }

  async openAt(path: string): Promise<StoredBlob & { bytes: AsyncIterable<Uint8Array> }> {
    if (!WHOLE_PATH.test(path)) throw noSuchBlob();
    const object = await this.client.open(FOLDER + path);
    return { ...blobOf(object), bytes: object.bytes };
  }

  async delete(name: string): Promise<boolean> {
    const blob = await this.get(name);
    if (blob) await this.client.delete(FOLDER + blob.path);
    return blob !== undefined;
  }

  list(): AsyncIterable<StoredBlob> {
    return this.#list('');
  }

  async *#list(prefix: string): AsyncIterable<StoredBlob> {
    for await (const object of this.client.list(FOLDER + prefix)) {
      const blob = blobOf(object);
      if (blob.id.length === 64) yield blob;
    }
  }
}

function blobOf({ key, size, modifiedAt }: BucketObject): StoredBlob {
  const path = key.slice(FOLDER.length);
  return { id: blobIdOf(path) ?? '', path, size, modifiedAt };
}
