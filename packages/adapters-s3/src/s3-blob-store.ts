import { createHash } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MINUTE, SECOND } from '#core/clock';
import { messageOf, StarPunkError } from '#core/errors';
import { blobIdOf, blobPath, noSuchBlob } from '#core/media/blob-store';
import type { BlobStore, ByteRange, Bytes, StoredBlob } from '#core/media/blob-store';
import { explainMissing } from '#core/optional-package';
import type { AwsClient } from 'aws4fetch';
import { DomUtils, parseDocument } from 'htmlparser2';

export interface Bucket {
  /** With the bucket's name in its host or its path. */
  url: string;
  accessKeyId: string;
  secretAccessKey: string;
  region: string;
}

const FOLDER = 'media/';

export class S3BlobStore implements BlobStore {
  private constructor(
    private readonly url: string,
    private readonly client: AwsClient,
  ) {}

  static async open({ url, ...credentials }: Bucket): Promise<S3BlobStore> {
    const { AwsClient } = await import('aws4fetch').catch(explainMissing('aws4fetch', 'S3'));
    return new S3BlobStore(
      url.replace(/\/?$/, '/'),
      new AwsClient({ ...credentials, service: 's3', retries: 2 }),
    );
  }

  /** The key is the hash, so the bytes wait in a file until that is known. */
  async put(source: Bytes, extension?: string): Promise<StoredBlob & { isDuplicate: boolean }> {
    const folder = await mkdtemp(join(tmpdir(), 'starpunk-'));
    const hash = createHash('sha256');
    async function* hashing(): AsyncIterable<Uint8Array> {
      for await (const chunk of source instanceof Uint8Array ? [source] : source)
        yield (hash.update(chunk), chunk);
    }
    try {
      await writeFile(join(folder, 'blob'), hashing());
      const id = hash.digest('hex');
      const [wanted, known] = [blobPath(id, extension), await this.get(id)];
      const [path, body] = [known?.path ?? wanted, await openAsBlob(join(folder, 'blob'))];
      // A duplicate is sent too, which mends one that has rotted. The store checks the bytes against this hash.
      await (
        await this.#send(FOLDER + path, { method: 'PUT', body, headers: { 'x-amz-content-sha256': id } })
      ).text();
      return { id, path, size: body.size, modifiedAt: Date.now(), isDuplicate: known !== undefined };
    } finally {
      await rm(folder, { recursive: true });
    }
  }

  async get(name: string): Promise<StoredBlob | undefined> {
    const id = blobIdOf(name);
    if (id?.length === 64) for await (const blob of this.#list(blobPath(id))) return blob;
    return undefined;
  }

  async open(name: string, range?: ByteRange): Promise<AsyncIterable<Uint8Array>> {
    const blob = await this.get(name);
    if (!blob) throw noSuchBlob();
    const { body } = await this.#send(FOLDER + blob.path, {
      headers: range && { range: `bytes=${range.start}-${range.end}` },
    });
    return body as AsyncIterable<Uint8Array>;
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
        if (id?.length === 64)
          yield {
            id,
            path,
            size: Number(field(object, 'Size')),
            modifiedAt: Date.parse(field(object, 'LastModified')),
          };
      }
      if (field(page, 'IsTruncated') !== 'true') return;
      query.set('continuation-token', field(page, 'NextContinuationToken'));
    }
  }

  async #send(key: string, init: RequestInit = {}): Promise<Response> {
    // For the answer to begin. A download then takes as long as its reader does.
    const waiting = new AbortController();
    const timer = setTimeout(() => waiting.abort(), init.body ? 15 * MINUTE : 15 * SECOND);
    const response = await this.client
      .fetch(this.url + key, { ...init, signal: waiting.signal, redirect: 'manual' })
      .catch((error: Error) =>
        Promise.reject(unavailable(`cannot be reached (${messageOf(error.cause ?? error)})`)),
      )
      .finally(() => clearTimeout(timer));
    if (response.ok) return response;
    const code = field(parseDocument(await response.text(), { xmlMode: true }), 'Code');
    throw code === 'NoSuchKey' ? noSuchBlob() : unavailable(`answered ${response.status} ${code}`.trim());
  }
}

function field(parent: Parameters<typeof DomUtils.getElementsByTagName>[1], name: string): string {
  return DomUtils.textContent(DomUtils.getElementsByTagName(name, parent, true, 1));
}

function unavailable(what: string): StarPunkError {
  return new StarPunkError('temporarily_unavailable', `The media bucket ${what}.`);
}
