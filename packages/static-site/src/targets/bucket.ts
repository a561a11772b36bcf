import { basename } from 'node:path';
import { BucketClient, withSpooled, type Bucket } from '#adapters-s3';
import { contentType } from 'mime-types';
import { isMedia } from '../ledger.js';
import type { OutgoingFile, Refusals, StaticHost } from './target.js';

const MAX_KEY_BYTES = 900;
const AT_ONCE = 8;

/** A bucket that is served as a website. */
export class BucketHost implements StaticHost {
  readonly name: string;
  readonly notFoundPage = '404.html';
  readonly pauseMs = 0;
  readonly #client: BucketClient;

  constructor(bucket: Bucket) {
    this.name = bucket.url.replace(/\/?$/, '/');
    this.#client = new BucketClient(bucket, 'website');
  }

  async list(): Promise<Map<string, number>> {
    const sizes = new Map<string, number>();
    for await (const { key, size } of this.#client.list('')) sizes.set(key, size);
    return sizes;
  }

  async upload(files: OutgoingFile[]): Promise<Refusals> {
    const isStorable = ({ path }: OutgoingFile): boolean =>
      Buffer.byteLength(path) <= MAX_KEY_BYTES && !/\p{Cc}/u.test(path);
    const left = files.filter(isStorable);
    while (left.length > 0) {
      // All of them end before a failure is told, so that none arrives after a later update.
      const outcomes = await Promise.allSettled(left.splice(0, AT_ONCE).map((file) => this.#put(file)));
      for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    }
    return new Map(
      files
        .filter((file) => !isStorable(file))
        .map(({ path }) => [path, 'The bucket cannot hold a file of that name.']),
    );
  }

  async remove(paths: string[]): Promise<void> {
    for (const path of paths) await this.#client.delete(path);
  }

  /** A bucket serves a file with the headers that it was stored with. */
  async #put({ path, open }: OutgoingFile): Promise<void> {
    const headers = {
      'content-type': contentType(basename(path)) || 'application/octet-stream',
      'cache-control': isMedia(path) ? 'public, max-age=31536000, immutable' : 'no-cache',
    };
    await withSpooled(await open(), (spooled) => this.#client.put(path, spooled, headers));
  }
}
