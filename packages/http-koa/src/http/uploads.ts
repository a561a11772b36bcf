import type { EventEmitter } from 'node:events';
import { createWriteStream, type WriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { explainDiskTrouble } from '#adapters-fs/disk/disk-trouble';
import { makeFolder, temporaryName } from '#adapters-fs/disk/durable';
import { removeAbandoned } from '#adapters-fs/disk/reading';
import { invalid, quote, StarPunkError } from '#core/errors';
import { LIMITS, MiB } from '#core/limits';
import type { FieldUpload } from '#core/micropub/micropub-media';
import type { Settings } from '../settings/settings.js';
import { thriftyWriter } from './thrifty-writer.js';

/** The files of one request, which wait on disk until it has been answered. */
export class Uploads {
  readonly files: FieldUpload[] = [];
  readonly #streams: WriteStream[] = [];
  #total = 0;
  #defers = false;
  #refusal?: Error;
  #folderError?: unknown;

  private constructor(
    private readonly folder: string,
    private readonly maxFileBytes: number,
    private readonly maxTotalBytes: number,
  ) {}

  /** Until its sender is known, a request gets the room of one file only. */
  static async during<T>(
    settings: Settings,
    isKnown: boolean,
    work: (uploads: Uploads) => Promise<T>,
  ): Promise<T> {
    const { dataPath, maxUploadBytes } = settings;
    const uploads = new Uploads(
      join(dataPath, 'work', 'uploads'),
      maxUploadBytes,
      isKnown ? Infinity : maxUploadBytes,
    );
    try {
      return await work(uploads);
    } finally {
      await Promise.allSettled(uploads.#streams.map((stream) => finished(stream.destroy())));
      await Promise.all(uploads.files.map(({ path }) => rm(path, { force: true }).catch(() => {})));
    }
  }

  async prepare(): Promise<void> {
    // It only matters if a file arrives.
    await makeFolder(this.folder).catch((error: unknown) => (this.#folderError = error));
    await removeAbandoned(this.folder).catch(() => {});
  }

  /** Makes a refused file wait for `throwRefusal`, so that the rest of the form is still read. */
  deferringRefusals(): this {
    this.#defers = true;
    return this;
  }

  throwRefusal(): void {
    if (this.#refusal) throw this.#refusal;
  }

  /** Writes a part to disk, holding the request back while the disk is slower. */
  take(
    part: EventEmitter,
    field: { index: number; name: string },
    request: Readable,
    fail: (error: unknown) => void,
  ): void {
    const refuse = (error: unknown): void => {
      this.#refusal ??= explainDiskTrouble(error) as Error;
      request.resume();
      if (!this.#defers) fail(this.#refusal);
    };
    if (this.#folderError) return refuse(this.#folderError);
    if (this.files.length >= LIMITS.files)
      return refuse(tooLarge(`The request has more than the limit of ${LIMITS.files} files.`));
    const path = join(this.folder, temporaryName());
    const stream = createWriteStream(path, { flags: 'wx', mode: 0o600 }).on('error', refuse);
    this.files.push({ ...field, path });
    this.#streams.push(stream);

    const write = thriftyWriter(stream);
    let size = 0;
    const limit = `the limit of ${this.maxFileBytes / MiB} MiB`;
    for (const event of ['drain', 'close']) stream.on(event, () => request.resume());
    part.on('data', (chunk: Buffer) => {
      if (this.#refusal || stream.destroyed) return;
      if ((size += chunk.length) > this.maxFileBytes)
        return refuse(tooLarge(`${quote(field.name)} is larger than ${limit}.`));
      if ((this.#total += chunk.length) > this.maxTotalBytes) {
        return refuse(
          tooLarge(`Without an Authorization header, all files together must stay within ${limit}.`),
        );
      }
      if (!write(chunk)) request.pause();
    });
    part.on('end', () => {
      if (size === 0) refuse(invalid(`${quote(field.name)} is empty.`));
      stream.end();
    });
  }

  /** Resolves once every file is written. */
  async finish(): Promise<void> {
    await Promise.allSettled(this.#streams.map((stream) => finished(stream)));
    if (!this.#defers) this.throwRefusal();
  }
}

function tooLarge(message: string): StarPunkError {
  return new StarPunkError('too_large', message);
}
