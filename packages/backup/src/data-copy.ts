import { createReadStream, existsSync } from 'node:fs';
import { copyFile, link, mkdir, readdir, realpath, stat, utimes } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { ifMissing, walk, writeNewFile } from '#adapters-fs/disk';
import { S3BlobStore } from '#adapters-s3';
import type { StoredBlob } from '#core/media';
import type { Storage } from '#core/storage';
import { DATABASE, DUMP, postgresUrlOf, type DataPaths } from './data-paths.js';
import { inBatches } from './in-batches.js';

const JOURNAL = 'work/journal';

export interface DataSource {
  paths: DataPaths;
  /** Absent if it cannot be opened, because its disk is full or read-only. */
  storage?: Storage;
  /** The folder, vault or bucket that the data is going to. */
  destination: string;
}

/**
 * A working copy of a site's data in `folder`, in the default layout. It is made of hard links where it can be, which
 * is quick and is enough because StarPunk replaces files rather than write into them.
 */
export class DataCopy {
  /** Where each file can be read, by its path in a snapshot. */
  readonly files = new Map<string, string>();
  /** The media that stay in a bucket, likewise. Their names give their hashes, so only new ones are ever fetched. */
  readonly blobs = new Map<string, StoredBlob>();
  #bucket?: S3BlobStore;
  readonly #madeFolders = new Map<string, Promise<unknown>>();
  #notes: string[] = [];
  #history: string[] = [];

  constructor(
    private readonly source: DataSource,
    readonly folder: string,
  ) {}

  /**
   * Adds the media files that are not in the copy yet. Media are large and never change, so those that cannot be
   * linked are read where they are.
   */
  async addMedia(): Promise<void> {
    const { dataPath, bucket } = this.source.paths;
    if (bucket) {
      this.#bucket ??= await S3BlobStore.open(bucket);
      for await (const blob of this.#bucket.list()) this.blobs.set(`media/${blob.path}`, blob);
      return;
    }
    const media = join(dataPath, 'media');
    const paths = (await this.#filesIn(media)).filter((path) => !this.files.has(join('media', path)));
    await inBatches(paths, async (path) => {
      const from = join(media, path);
      const to = await this.#placeFor(join('media', path));
      const isLinked = await tryLink(from, to);
      if (isLinked || existsSync(from)) this.files.set(join('media', path), isLinked ? to : from);
    });
  }

  /**
   * Adds the notes, records and database, which must all be of one moment. Writes wait for it, so it leaves what it
   * can to `finish`.
   */
  async addNotesAndRecords(): Promise<void> {
    const { dataPath, notesPath, databasePath } = this.source.paths;
    const postgresUrl = postgresUrlOf(this.source.paths);
    if (postgresUrl) return this.#addPostgres(postgresUrl);
    if (existsSync(databasePath)) await this.#addDatabase();

    this.#notes = await this.#filesIn(notesPath);
    await inBatches(this.#notes, async (path) =>
      linkOrCopy(join(notesPath, path), await this.#placeFor(join('.notes', path))),
    );
    this.#history = await this.#filesIn(join(dataPath, 'history'));

    const leftOut = ['work', 'media', 'history', 'lost+found'].map((name) => join(dataPath, name));
    leftOut.push(notesPath, resolve(this.source.destination));
    for (const name of await readdir(dataPath)) {
      const path = join(dataPath, name);
      if (name.startsWith('.') || leftOut.includes(path) || path.startsWith(databasePath)) continue;
      if ((await stat(path).catch(ifMissing))?.isFile()) {
        await this.#add(name, await realpath(path), linkOrCopy);
      } else {
        await this.#addAll(name, await this.#filesIn(path));
      }
    }

    // A crash has left a write half done, and the disk lets nobody finish it. The restored site will.
    const journal = join(dataPath, JOURNAL);
    if ((await stat(journal).catch(ifMissing))?.size) await this.#add(JOURNAL, journal, copyWithTimes);
  }

  /** Does the slow part of the copy, which needs no pause in writes. */
  async finish(): Promise<void> {
    // A version in the history never changes, so its name was enough until now.
    await this.#addAll('history', this.#history);
    // Editors do write into note files, which would change a link under our hands.
    await mkdir(join(this.folder, 'notes'), { recursive: true });
    await inBatches(this.#notes, (path) =>
      this.#add(join('notes', path), join(this.folder, '.notes', path), copyWithTimes),
    );
  }

  /** Opens a file by its path in a snapshot. */
  async open(path: string): Promise<Readable> {
    const blob = this.blobs.get(path);
    if (blob && this.#bucket) return Readable.from(await this.#bucket.open(blob.path));
    const file = this.files.get(path);
    if (file === undefined) throw new Error(`The snapshot names ${path}, which the working copy lacks.`);
    // The stream may fail before it is read. Reading it then reports the error.
    return createReadStream(file).on('error', () => {});
  }

  /** The data folder of such a site may still hold what it was moved from, which is no part of it. */
  async #addPostgres(url: string): Promise<void> {
    const { dumpPostgres } = await import('#adapters-postgres');
    await dumpPostgres(url, (dump) => writeNewFile(join(this.folder, DUMP), dump));
    this.files.set(DUMP, join(this.folder, DUMP));
    await this.#add('custom.css', join(this.source.paths.dataPath, 'custom.css'), copyWithTimes);
  }

  async #addDatabase(): Promise<void> {
    const { copyDatabase, copyUnopenedDatabase } = await import('#adapters-sqlite');
    const copy = this.source.storage ? copyDatabase : copyUnopenedDatabase;
    await copy(this.source.paths.databasePath, join(this.folder, DATABASE));
    this.files.set(DATABASE, join(this.folder, DATABASE));
  }

  /** Adds files from one of the folders in the data folder. */
  #addAll(name: string, paths: string[]): Promise<void> {
    const folder = join(this.source.paths.dataPath, name);
    return inBatches(paths, (path) => this.#add(join(name, path), join(folder, path), linkOrCopy));
  }

  async #add(path: string, from: string, copy: typeof copyWithTimes): Promise<void> {
    const to = await this.#placeFor(path);
    if (await copy(from, to)) this.files.set(path, to);
  }

  async #placeFor(path: string): Promise<string> {
    const place = join(this.folder, path);
    const parent = dirname(place);
    if (!this.#madeFolders.has(parent)) {
      this.#madeFolders.set(parent, mkdir(parent, { recursive: true, mode: 0o700 }));
    }
    await this.#madeFolders.get(parent);
    return place;
  }

  async #filesIn(folder: string): Promise<string[]> {
    const destination = `${resolve(this.source.destination)}/`;
    const paths: string[] = [];
    for await (const path of walk(folder)) if (!join(folder, path).startsWith(destination)) paths.push(path);
    return paths;
  }
}

/** Makes a hard link, and says whether it could. Links do not reach across disks, and some file systems have none. */
function tryLink(from: string, to: string): Promise<boolean> {
  return link(from, to).then(
    () => true,
    () => false,
  );
}

async function linkOrCopy(from: string, to: string): Promise<boolean> {
  return (await tryLink(from, to)) || copyWithTimes(from, to);
}

/** Copies a file with its times. Resolves with false if the file has been removed meanwhile. */
async function copyWithTimes(from: string, to: string): Promise<boolean> {
  try {
    const { atime, mtime } = await stat(from);
    await copyFile(from, to);
    await utimes(to, atime, mtime);
    return true;
  } catch (error) {
    if (existsSync(from)) throw error;
    return false;
  }
}
