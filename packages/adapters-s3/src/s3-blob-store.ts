import { createHash } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE, SECOND } from '#core/clock';
import { messageOf, StarPunkError } from '#core/errors';
import {
  blobIdOf,
  blobPath,
  bodyOf,
  noSuchBlob,
  type BlobStore,
  type ByteRange,
  type Bytes,
  type StoredBlob,
} from '#core/media';
import { explainMissing } from '#core/optional-package';
import type { AwsClient } from 'aws4fetch';
import { DomUtils, parseDocument } from 'htmlparser2';

export interface Bucket {
  /** With the bucket's name in its host or its path. */
  url: string;
  accessKeyId: string;
  secretAccessKey: string;
  /** `us-east-1` by default. */
  region?: string;
}

const FOLDER = 'media/';
const RETRIES = 2;

/** The blob store in an S3-compatible bucket, below `media/`. */
export class S3BlobStore implements BlobStore {
  private constructor(
    private readonly url: string,
    private readonly client: AwsClient,
  ) {}

  static async open({ url, region = 'us-east-1', ...credentials }: Bucket): Promise<S3BlobStore> {
    const { AwsClient } = await import('aws4fetch').catch(explainMissing('aws4fetch', 'S3'));
    return new S3BlobStore(
      url.replace(/\/?$/, '/'),
      new AwsClient({ ...credentials, region, service: 's3' }),
    );
  }

  /** Uploads a blob. The key is the hash, so the bytes wait in a file until that is known. */
  async put(source: Bytes, extension?: string): Promise<StoredBlob & { isDuplicate: boolean }> {
    const folder = await mkdtemp(join(tmpdir(), 'starpunk-'));
    const hash = createHash('sha256');
    async function* hashing(): AsyncIterable<Uint8Array> {
      for await (const chunk of source instanceof Uint8Array ? [source] : source) {
        hash.update(chunk);
        yield chunk;
      }
    }
    try {
      await writeFile(join(folder, 'blob'), hashing());
      const id = hash.digest('hex');
      const newPath = blobPath(id, extension);
      const known = await this.get(id);
      const path = known?.path ?? newPath;
      const body = await openAsBlob(join(folder, 'blob'));
      // A duplicate is sent too, which mends one that has rotted. The store checks the bytes against this hash.
      const response = await this.#send(FOLDER + path, {
        method: 'PUT',
        body,
        headers: { 'x-amz-content-sha256': id },
      });
      await response.text();
      return { id, path, size: body.size, modifiedAt: Date.now(), isDuplicate: known !== undefined };
    } finally {
      await rm(folder, { recursive: true });
    }
  }

  async get(name: string): Promise<StoredBlob | undefined> {
    const id = blobIdOf(name);
    if (id?.length !== 64) return undefined;
    for await (const blob of this.#list(blobPath(id))) return blob;
    return undefined;
  }

  async open(name: string, range?: ByteRange): Promise<AsyncIterable<Uint8Array>> {
    const blob = await this.get(name);
    if (!blob) throw noSuchBlob();
    const response = await this.#send(FOLDER + blob.path, {
      headers: range && { range: `bytes=${range.start}-${range.end}` },
    });
    return bodyOf(response);
  }

  async delete(name: string): Promise<boolean> {
    const blob = await this.get(name);
    if (blob) await (await this.#send(FOLDER + blob.path, { method: 'DELETE' })).text();
    return blob !== undefined;
  }

  list(): AsyncIterable<StoredBlob> {
    return this.#list('');
  }

  async *#list(prefix: string): AsyncIterable<StoredBlob> {
    const query = new URLSearchParams({ 'list-type': '2', prefix: FOLDER + prefix });
    for (;;) {
      const page = parseDocument(await (await this.#send(`?${query.toString()}`)).text(), { xmlMode: true });
      for (const object of DomUtils.getElementsByTagName('Contents', page)) {
        const path = field(object, 'Key').slice(FOLDER.length);
        const id = blobIdOf(path);
        if (id?.length === 64) {
          yield {
            id,
            path,
            size: Number(field(object, 'Size')),
            modifiedAt: Date.parse(field(object, 'LastModified')),
          };
        }
      }
      if (field(page, 'IsTruncated') !== 'true') return;
      query.set('continuation-token', field(page, 'NextContinuationToken'));
    }
  }

  async #send(key: string, init: RequestInit = {}): Promise<Response> {
    // The time limit is for the answer to begin. A download then takes as long as its reader does.
    const waiting = new AbortController();
    const timer = setTimeout(() => waiting.abort(), init.body ? 15 * MINUTE : 15 * SECOND);
    const response = await this.#fetch(key, init, waiting.signal)
      .catch((error: Error) =>
        Promise.reject(unavailable(`cannot be reached (${messageOf(error.cause ?? error)})`)),
      )
      .finally(() => clearTimeout(timer));
    if (response.ok) return response;
    const code = field(parseDocument(await response.text(), { xmlMode: true }), 'Code');
    throw code === 'NoSuchKey' ? noSuchBlob() : unavailable(`answered ${response.status} ${code}`.trim());
  }

  /**
   * Signs and sends a request, and tries again while the bucket is busy. The signer's own `fetch` passes the signal
   * through a Request that it then drops, and the signal stops working once that is garbage collected.
   */
  async #fetch(key: string, init: RequestInit, signal: AbortSignal): Promise<Response> {
    for (let retry = 0; ; retry++) {
      const request = await this.client.sign(this.url + key, init);
      const response = await fetch(request, { signal, redirect: 'manual' });
      const isBusy = response.status >= 500 || response.status === 429;
      if (!isBusy || retry === RETRIES) return response;
      await response.body?.cancel();
      await sleep(Math.random() * 50 * 2 ** retry);
    }
  }
}

function field(parent: Parameters<typeof DomUtils.getElementsByTagName>[1], name: string): string {
  return DomUtils.textContent(DomUtils.getElementsByTagName(name, parent, true, 1));
}

function unavailable(what: string): StarPunkError {
  return new StarPunkError('temporarily_unavailable', `The media bucket ${what}.`);
}
