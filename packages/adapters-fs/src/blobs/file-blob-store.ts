import { createHash } from 'node:crypto';
import { lstat, open, readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { basename, dirname, extname, isAbsolute, join, normalize, relative, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { Mutex } from '#core/concurrency';
import { hasCode, invalid } from '#core/errors';
import {
  blobIdOf,
  blobPath,
  noSuchBlob,
  type BlobStore,
  type ByteRange,
  type Bytes,
  type StoredBlob,
} from '#core/media';
import { explainDiskError } from '../disk/disk-trouble.js';
import { ifMissing, makeFolder, syncFolder, temporaryName, writeNewFile } from '../disk/durable.js';
import { chunksOf, hashFile, removeAbandoned, walk } from '../disk/reading.js';

export interface FileBlobOptions {
  /** How many levels of folders; 2 by default. */
  depth?: number;
  /** How many digits name a folder; 2 by default. */
  width?: number;
  /** Any that `node:crypto` has; `sha256` by default. */
  algorithm?: string;
}

export interface FileBlob extends StoredBlob {
  absolutePath: string;
}

/**
 * The blob store on a local disk. A content-addressed folder. Paths are always built from a hash, so no name can
 * lead out of it.
 */
export class FileBlobStore implements BlobStore {
  readonly #root: string;
  readonly #layout: Required<FileBlobOptions>;
  readonly #idLength: number;
  readonly #mutex = new Mutex();
  /** The first `put` removes the temporary files that a crash left. */
  #cleanUp?: Promise<void>;

  constructor(root: string, { depth = 2, width = 2, algorithm = 'sha256' }: FileBlobOptions = {}) {
    this.#root = resolve(root);
    this.#layout = { depth, width, algorithm };
    this.#idLength = createHash(algorithm).digest('hex').length;
    if (![depth, width - 1].every((n) => Number.isInteger(n) && n >= 0) || depth * width >= this.#idLength) {
      throw invalid(
        `A depth of ${depth} and a width of ${width} do not fit a hash of ${this.#idLength} digits.`,
      );
    }
  }

  /** Stores bytes, or copies the file at a path. The extension then defaults to that file's. */
  async put(source: Bytes | string, extension?: string): Promise<FileBlob & { isDuplicate: boolean }> {
    if (typeof source === 'string') return this.put(chunksOf(source), extension ?? extensionOf(source));
    // A stream may fail before it is read. Reading it then reports the error.
    if (source instanceof Readable) source.on('error', () => {});
    const temporary = join(this.#root, temporaryName());
    const hash = createHash(this.#layout.algorithm);
    async function* hashing(bytes: Bytes): AsyncIterable<Uint8Array> {
      for await (const chunk of bytes instanceof Uint8Array ? [bytes] : bytes) {
        hash.update(chunk);
        yield chunk;
      }
    }
    try {
      await writeNewFile(temporary, hashing(source));
      // Leftovers that cannot be removed only take up room, and must not stop uploads.
      this.#cleanUp ??= removeAbandoned(this.#root).catch(() => undefined);
      await this.#cleanUp;
      return await this.#commit(temporary, hash.digest('hex'), extension);
    } catch (error) {
      throw explainDiskError(error);
    } finally {
      await rm(temporary, { force: true }).catch(() => {});
    }
  }

  async get(name: string): Promise<FileBlob | undefined> {
    const id = blobIdOf(isAbsolute(name) ? relative(this.#root, name) : normalize(name));
    if (id?.length !== this.#idLength) return undefined;
    const [path] = await this.#filesOf(id);
    return path ? this.#describe(id, path).catch(ifMissing) : undefined;
  }

  async exists(name: string): Promise<boolean> {
    return (await this.get(name)) !== undefined;
  }

  async open(name: string, range?: ByteRange): Promise<Readable> {
    if (range && !(range.start >= 0 && range.end >= range.start)) {
      throw invalid('A range must not end before it starts.');
    }
    const blob = await this.get(name);
    const file = blob && (await open(blob.absolutePath).catch(ifMissing));
    if (!file) throw noSuchBlob();
    return file.createReadStream(range);
  }

  delete(name: string): Promise<boolean> {
    return this.#mutex.run(async () => {
      const blob = await this.get(name);
      if (blob) await this.#remove(blob.absolutePath);
      return blob !== undefined;
    });
  }

  async *list(): AsyncIterable<FileBlob> {
    for await (const path of walk(this.#root)) {
      const id = blobIdOf(path);
      const isInPlace =
        id?.length === this.#idLength && this.#pathOf(id, extensionOf(path)) === join(this.#root, path);
      const blob = isInPlace && (await this.#describe(id, join(this.#root, path)).catch(ifMissing));
      if (blob) yield blob;
    }
  }

  async count(): Promise<number> {
    return this.#sum(() => 1);
  }

  /** The size of all blobs together, in bytes. */
  async size(): Promise<number> {
    return this.#sum(({ size }) => size);
  }

  /** The relative paths of the files whose bytes do not match their name. */
  async *corrupted(): AsyncIterable<string> {
    for await (const path of walk(this.#root)) {
      const id = await hashFile(join(this.#root, path), this.#layout.algorithm).catch(ifMissing);
      if (id && id !== blobIdOf(path)) yield path;
    }
  }

  /** Moves every file to where its bytes belong in this layout, and says which it moved. */
  async repair(): Promise<{ from: string; to: string }[]> {
    const moves = [];
    for await (const from of walk(this.#root)) {
      const path = join(this.#root, from);
      const id = await hashFile(path, this.#layout.algorithm);
      if (this.#pathOf(id, extensionOf(from)) === path) continue;
      moves.push({ from, to: (await this.#commit(path, id, extensionOf(from))).path });
      await this.#mutex.run(() => this.#remove(path));
    }
    return moves;
  }

  /** Renames a file into its place. It overwrites a duplicate too, which repairs a corrupted one. */
  #commit(source: string, id: string, extension?: string): Promise<FileBlob & { isDuplicate: boolean }> {
    return this.#mutex.run(async () => {
      const known = await this.get(id);
      const target = known?.absolutePath ?? this.#pathOf(id, extension);
      const move = (): Promise<void> => makeFolder(dirname(target)).then(() => rename(source, target));
      // Another process may prune the folder between the two steps.
      await move().catch((error: unknown) => ifMissing(error) ?? move());
      // Another process may have put the same bytes with another extension. All of them keep the first name.
      const [kept = target, ...others] = await this.#filesOf(id);
      for (const other of others) await rm(other, { force: true });
      await syncFolder(dirname(target));
      return { ...(await this.#describe(id, kept)), isDuplicate: known !== undefined || kept !== target };
    });
  }

  async #filesOf(id: string): Promise<string[]> {
    const bare = this.#pathOf(id);
    for (let folder = dirname(bare); folder !== this.#root; folder = dirname(folder)) {
      if ((await lstat(folder).catch(ifMissing))?.isSymbolicLink()) {
        throw new Error(`${folder} is a link out of the store.`);
      }
    }
    const entries = (await readdir(dirname(bare), { withFileTypes: true }).catch(ifMissing)) ?? [];
    const own = entries.filter((entry) => entry.isFile() && entry.name.split('.')[0] === basename(bare));
    return own.map(({ name }) => join(dirname(bare), name)).sort();
  }

  async #remove(path: string): Promise<void> {
    await rm(path, { force: true });
    try {
      for (let folder = dirname(path); folder !== this.#root; folder = dirname(folder)) await rmdir(folder);
    } catch (error) {
      if (!hasCode(error, 'ENOTEMPTY', 'EEXIST', 'ENOENT')) throw error;
    }
  }

  async #sum(valueOf: (blob: FileBlob) => number): Promise<number> {
    let sum = 0;
    for await (const blob of this.list()) sum += valueOf(blob);
    return sum;
  }

  async #describe(id: string, absolutePath: string): Promise<FileBlob> {
    const { size, mtimeMs } = await stat(absolutePath);
    return { id, path: relative(this.#root, absolutePath), absolutePath, size, modifiedAt: mtimeMs };
  }

  #pathOf(id: string, extension?: string): string {
    return join(this.#root, blobPath(id, extension, this.#layout.depth, this.#layout.width));
  }
}

function extensionOf(path: string): string {
  return /^\.[a-z0-9]{1,12}$/i.exec(extname(path))?.[0] ?? '';
}
