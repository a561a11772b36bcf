import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { hasCode } from '#core/errors';
import { isSameNote, type Note, type NoteVersion } from '#core/notes';
import {
  ifMissing,
  isTemporary,
  replaceFile,
  syncFolder,
  temporaryName,
  writeNewFile,
} from '../disk/durable.js';
import { readVersion, writeVersion, type StoredVersion } from './version-file.js';

/** How many versions are written at once. Each is an open file until it is flushed. */
const WRITES_AT_ONCE = 100;

/**
 * Every version of every note, as `<id>/<number>.md`. The highest number is the current version, so the folder
 * can stand in for a database. Methods that write need the notes lock.
 */
export class HistoryFolder {
  constructor(readonly path: string) {}

  get exists(): boolean {
    return existsSync(this.path);
  }

  /** The notes that have a history. */
  async ids(): Promise<number[]> {
    const names = (await readdir(this.path).catch(ifMissing)) ?? [];
    return names.filter((name) => /^\d+$/.test(name)).map(Number);
  }

  /** The current version. If its file is damaged, an older one stands in as a draft: it may have been hidden since. */
  latest(id: number): Note | undefined {
    for (const [age, number] of this.#numbers(id).toReversed().entries()) {
      const note = this.#read(id, number)?.note;
      if (note) return age === 0 ? note : { ...note, status: 'draft' };
    }
    return undefined;
  }

  /** All versions that can be read, oldest first. */
  all(id: number): StoredVersion[] {
    return this.#numbers(id).flatMap((number) => this.#read(id, number) ?? []);
  }

  /** All but the current version, oldest first. */
  replaced(id: number): NoteVersion[] {
    const versions = this.all(id);
    return versions.flatMap(({ note, replacedAt }, i) => {
      const next = versions[i + 1];
      return next ? { note, replacedAt: replacedAt ?? next.savedAt } : [];
    });
  }

  /** Whether this very note is the current version here. */
  isCurrent(note: Note): boolean {
    const number = this.#numbers(note.id).at(-1);
    const latest = number === undefined ? undefined : this.#read(note.id, number);
    return latest !== undefined && isIdentical(latest.note, note);
  }

  /** Makes each note the current version, durably, unless it already is. */
  async keep(notes: Note[]): Promise<void> {
    const missing = notes.filter((note) => !this.isCurrent(note));
    while (missing.length > 0) {
      const batch = missing.splice(0, WRITES_AT_ONCE).map((note) => ({ note, staged: temporaryName() }));
      const staging = batch.map(({ note, staged }) => this.stage(note, staged));
      await Promise.allSettled(staging);
      try {
        await Promise.all(staging);
        for (const { note, staged } of batch) this.place(note.id, staged);
      } finally {
        for (const { staged } of batch) await this.discard(staged);
      }
      await this.flush(batch.map(({ note }) => note.id));
    }
  }

  /** Writes a version under a temporary name, for `place` or `discard`. */
  stage(note: Note, staged: string): Promise<void> {
    return writeNewFile(join(this.path, staged), writeVersion({ note, savedAt: Date.now() }));
  }

  /** Renames a staged version into place as the note's newest. */
  place(id: number, staged: string): void {
    const isFirst = mkdirSync(this.#folderOf(id), { recursive: true, mode: 0o700 }) !== undefined;
    const last = isFirst ? 0 : (this.#numbers(id).at(-1) ?? 0);
    renameSync(join(this.path, staged), this.#pathOf(id, last + 1));
  }

  async discard(staged: string): Promise<void> {
    if (isTemporary(staged)) await rm(join(this.path, staged), { recursive: true, force: true });
  }

  /** Makes the placed versions of these notes durable. */
  async flush(ids: number[]): Promise<void> {
    const folders = [this.path, ...new Set(ids.map((id) => this.#folderOf(id)))];
    await Promise.all(folders.map((folder) => syncFolder(folder).catch(ifMissing)));
  }

  /** Removes a note's history in one step. Removing file by file could leave an old version as the current one. */
  async remove(id: number): Promise<void> {
    const removedFolder = `.starpunk-purged${id}.tmp`;
    await rename(this.#folderOf(id), join(this.path, removedFolder)).catch(ifMissing);
    await this.flush([]);
    await this.discard(removedFolder);
  }

  /** Puts these versions in the place of all but the current one, which has the highest number at every step. */
  async replaceEarlier(id: number, versions: NoteVersion[]): Promise<void> {
    const earlier = this.#numbers(id);
    const current = earlier.pop();
    if (current === undefined) return;
    await rename(this.#pathOf(id, current), this.#pathOf(id, Math.max(current, versions.length + 1)));
    await this.flush([id]);
    for (const number of earlier) await rm(this.#pathOf(id, number));
    for (const [i, { note, replacedAt }] of versions.entries()) {
      await replaceFile(this.#pathOf(id, i + 1), writeVersion({ note, savedAt: Date.now(), replacedAt }));
    }
  }

  #numbers(id: number): number[] {
    try {
      const names = readdirSync(this.#folderOf(id)).filter((name) => /^\d+\.md$/.test(name));
      return names.map((name) => parseInt(name)).sort((a, b) => a - b);
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return [];
      throw error;
    }
  }

  #read(id: number, number: number): StoredVersion | undefined {
    const version = readVersion(readFileSync(this.#pathOf(id, number), 'utf8'));
    return version?.note.id === id ? version : undefined;
  }

  #folderOf(id: number): string {
    return join(this.path, String(id));
  }

  #pathOf(id: number, number: number): string {
    return join(this.#folderOf(id), `${number}.md`);
  }
}

/** Whether two notes are equal, the store's own fields (`version` and `file`) included. */
export function isIdentical(a: Note, b: Note): boolean {
  const fileOf = ({ file }: Note): unknown => JSON.parse(JSON.stringify(file ?? null));
  return a.version === b.version && isDeepStrictEqual(fileOf(a), fileOf(b)) && isSameNote(a, b);
}
