import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { explainDiskError, makeFolder, removeAbandoned, temporaryName } from '#adapters-fs/disk';
import { invalid, quote, StarPunkError } from '#core/errors';
import { LIMITS, MiB } from '#core/limits';
import type { Upload } from '#core/media';

/** An upload, and the place among the form's fields that its URL will take. */
export interface FieldUpload extends Upload {
  index: number;
}

/** Where uploaded files wait until their request has been answered. */
export class UploadFolder {
  constructor(
    readonly path: string,
    readonly maxFileBytes: number,
  ) {}

  /** Runs one request, and removes its files afterwards. Until its sender is known, it gets the room of one file. */
  async during<T>(isSenderKnown: boolean, work: (uploads: Uploads) => Promise<T>): Promise<T> {
    const uploads = new Uploads(this, isSenderKnown ? Infinity : this.maxFileBytes);
    try {
      return await work(uploads);
    } finally {
      await Promise.allSettled(uploads.files.map(({ path }) => rm(path, { force: true })));
    }
  }
}

/** The files of one request. */
export class Uploads {
  readonly files: FieldUpload[] = [];
  #totalBytes = 0;
  #defersRefusals = false;
  #refusal?: Error;

  constructor(
    private readonly folder: UploadFolder,
    private readonly maxTotalBytes: number,
  ) {}

  /** Makes a refused file wait for `throwRefusal`, so that the rest of the form is still read. */
  deferringRefusals(): this {
    this.#defersRefusals = true;
    return this;
  }

  throwRefusal(): void {
    if (this.#refusal) throw this.#refusal;
  }

  /** Writes a file to disk as it arrives. */
  async add(read: () => AsyncIterable<Uint8Array>, field: { index: number; name: string }): Promise<void> {
    try {
      this.throwRefusal();
      await this.#write(read(), field);
    } catch (error) {
      this.#refusal ??= explainDiskError(error) as Error;
      if (!this.#defersRefusals) throw this.#refusal;
      // The fields that follow come only after the rest of this file.
      for await (const chunk of read()) this.#totalBytes += chunk.length;
    }
  }

  async #write(bytes: AsyncIterable<Uint8Array>, field: { index: number; name: string }): Promise<void> {
    if (this.files.length >= LIMITS.files) {
      throw tooLarge(`The request has more than the limit of ${LIMITS.files} files.`);
    }
    const path = join(this.folder.path, temporaryName());
    const isFirst = this.files.length === 0;
    this.files.push({ ...field, path });
    await makeFolder(this.folder.path);
    if (isFirst) await removeAbandoned(this.folder.path);
    await writeFile(path, this.#withinLimits(bytes, field.name), { flag: 'wx', mode: 0o600 });
  }

  async *#withinLimits(bytes: AsyncIterable<Uint8Array>, name: string): AsyncIterable<Uint8Array> {
    const { maxFileBytes } = this.folder;
    const limit = `the limit of ${maxFileBytes / MiB} MiB`;
    let size = 0;
    for await (const chunk of bytes) {
      size += chunk.length;
      this.#totalBytes += chunk.length;
      if (size > maxFileBytes) throw tooLarge(`${quote(name)} is larger than ${limit}.`);
      if (this.#totalBytes > this.maxTotalBytes) {
        throw tooLarge(`Without an Authorization header, all files together must stay within ${limit}.`);
      }
      yield chunk;
    }
    if (size === 0) throw invalid(`${quote(name)} is empty.`);
  }
}

function tooLarge(message: string): StarPunkError {
  return new StarPunkError('too_large', message);
}
