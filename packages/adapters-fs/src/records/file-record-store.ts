import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { sha256 } from '#core/crypto';
import { messageOf } from '#core/errors';
import type { RecordStore } from '#core/records';
import { explainDiskError } from '../disk/disk-trouble.js';
import { ifMissing, replaceFile, syncFolder } from '../disk/durable.js';
import type { FolderLock } from '../disk/folder-lock.js';

const FORMAT = 1;
const MAX_STEM = 100;

/** The record store on a local disk, with one JSON file for each record. */
export class FileRecordStore<T> implements RecordStore<T> {
  constructor(
    private readonly folder: string,
    private readonly lock: FolderLock,
  ) {}

  async get(key: string): Promise<T | undefined> {
    return (await this.#read(nameOf(key)))?.[1];
  }

  async getMany(keys: string[]): Promise<T[]> {
    const entries = await this.#readAll([...new Set(keys)].map(nameOf));
    return entries.map(([, value]) => value);
  }

  put(key: string, value: T): Promise<void> {
    return this.#locked(() => this.#write(key, value));
  }

  update(key: string, change: (current: T | undefined) => T | undefined): Promise<T | undefined> {
    return this.#locked(async () => {
      const value = change(await this.get(key));
      await this.#write(key, value);
      return value;
    });
  }

  async delete(key: string): Promise<T | undefined> {
    let removed: T | undefined;
    await this.update(key, (current) => {
      removed = current;
      return undefined;
    });
    return removed;
  }

  async list(prefix = ''): Promise<[string, T][]> {
    const names = (await readdir(this.folder).catch(ifMissing)) ?? [];
    const start = stemOf(prefix).slice(0, MAX_STEM);
    const entries = await this.#readAll(
      names.filter((name) => name.startsWith(start) && /^[^.]*\.json$/.test(name)),
    );
    return entries.filter(([key]) => key.startsWith(prefix)).sort(([a], [b]) => (a < b ? -1 : 1));
  }

  #locked<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.lock.run(work).catch((error: unknown) => Promise.reject(explainDiskError(error) as Error));
  }

  async #write(key: string, value: T | undefined): Promise<void> {
    const path = join(this.folder, nameOf(key));
    if (value !== undefined) return replaceFile(path, JSON.stringify({ format: FORMAT, key, value }));
    await rm(path).then(() => syncFolder(this.folder), ifMissing);
  }

  async #readAll(names: string[]): Promise<[string, T][]> {
    const entries = [];
    for (const name of names) entries.push(await this.#read(name));
    return entries.filter((entry) => entry !== undefined);
  }

  async #read(name: string): Promise<[string, T] | undefined> {
    const path = join(this.folder, name);
    const text = await readFile(path, 'utf8').catch(ifMissing);
    if (text === undefined) return undefined;
    try {
      const { format, key, value } = JSON.parse(text) as { format: number; key: string; value: T };
      if (format > FORMAT) throw new Error('a newer StarPunk wrote it');
      return [key, value];
    } catch (cause) {
      throw new Error(`${path} cannot be read: ${messageOf(cause)}`, { cause });
    }
  }
}

/**
 * A key escaped for use in a file name. It is safe on disks that ignore case, and begins as the key does, so that
 * listing by prefix reads few files.
 */
function stemOf(key: string): string {
  return key.replace(/[^a-z0-9-]/g, (character) => `_${character.charCodeAt(0).toString(16)}_`);
}

function nameOf(key: string): string {
  const stem = stemOf(key);
  return `${stem.length > MAX_STEM ? stem.slice(0, MAX_STEM) + sha256(key) : stem}.json`;
}
