import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { sha256 } from '#core/crypto';
import { hasCode } from '#core/errors';
import { trashPath, type Note } from '#core/notes';
import { LRUCache } from 'lru-cache';
import { ifMissing, syncFolder, writeNewFile } from '../disk/durable.js';
import { RetiredFiles } from './retired-files.js';

export interface Location {
  folder: 'notes' | 'trash';
  path: string;
}

/** A file that belongs to a note, and the hash that it should have. */
export interface Place extends Location {
  hash: string;
}

/**
 * What one write does to the files. A create has no `from`, a purge has no `to`, and a write that leaves the file
 * alone has neither.
 */
export interface Move {
  id: number;
  version: number;
  from?: Place;
  to?: Place;
  /** The name under which the new bytes wait, beside `to` and in the history folder. Empty for a purge. */
  staged: string;
}

export function isPurge({ staged }: Move): boolean {
  return staged === '';
}

/** Where a note's file is now: in the notes folder, or in the trash. Undefined if it has none. */
export function placeOf({ file, deleted, slug }: Note): Place | undefined {
  return (
    file && {
      folder: deleted ? 'trash' : 'notes',
      path: deleted ? trashPath(slug) : file.path,
      hash: file.hash,
    }
  );
}

/** Where a new file for the note goes, without the extension. */
export function defaultPathOf({ published, slug }: Note): string {
  return `${published.slice(0, 7).replace('-', '/')}/${slug}`;
}

/**
 * Reads and writes the files in the notes folder and the trash. It never destroys bytes that it did not expect to
 * find.
 */
export class NoteFiles {
  readonly #written = new LRUCache<string, string>({ max: 2000 });
  readonly retired: RetiredFiles;

  constructor(
    readonly folders: Record<Location['folder'] | 'work', string>,
    private readonly withFrontMatter?: (note: Note) => string,
  ) {
    this.retired = new RetiredFiles([
      join(folders.work, 'retired'),
      join(folders.notes, '.starpunk-retired'),
    ]);
  }

  get hasFrontMatter(): boolean {
    return this.withFrontMatter !== undefined;
  }

  textOf(note: Note): string {
    return this.withFrontMatter?.(note) ?? note.content;
  }

  pathOf({ folder, path }: Location): string {
    return join(this.folders[folder], path);
  }

  /** The hash of what this process last wrote to a path in the notes folder. Asking forgets it. */
  takeWrittenHash(path: string): string | undefined {
    const hash = this.#written.get(path);
    this.#written.delete(path);
    return hash;
  }

  /** Removes the copies of a purged note's text that are neither its file nor in its history. */
  async purgeCopies({ id, slug, formerSlugs }: Note): Promise<void> {
    await this.retired.purge(id);
    // Data format 1 kept the texts that edits on disk replaced here.
    for (const name of [slug, ...formerSlugs]) {
      await rm(join(this.folders.trash, 'replaced', name), { recursive: true, force: true });
    }
  }

  /** Where a note's file belongs in the notes folder: where it is, unless its slug changes. */
  pathFor(note: Note, before?: Note): string {
    const stays = before?.file && before.slug === note.slug ? before.file.path : undefined;
    if (stays && (note.deleted || !before?.deleted)) return stays;
    const base = defaultPathOf(note);
    const isFree = (path: string): boolean => !existsSync(this.pathOf({ folder: 'notes', path }));
    return [stays ?? `${base}.md`, `${base}.${note.id}.md`].find(isFree) ?? `${base}.${randomSuffix()}.md`;
  }

  /**
   * A file's bytes, if it exists. It reads synchronously, which costs a tenth of what `fs/promises` does, and lets
   * other work run in between.
   */
  async read(place: Location): Promise<Buffer | undefined> {
    await setImmediate();
    try {
      return readFileSync(this.pathOf(place));
    } catch (error) {
      return hasCode(error, 'EISDIR', 'ENOTDIR') ? undefined : ifMissing(error);
    }
  }

  async stage(move: Move, text: string): Promise<void> {
    if (move.to) await writeNewFile(this.#stagedPath(move, move.to), text);
  }

  async discard(move: Move): Promise<void> {
    if (move.to) await rm(this.#stagedPath(move, move.to), { force: true });
  }

  /**
   * Renames a staged file into place. It is synchronous, to leave an editor no time between the look at a file and
   * its replacement.
   */
  place(move: Move): void {
    const { to } = move;
    if (!to) return;
    this.#retire(to, move);
    renameSync(this.#stagedPath(move, to), this.pathOf(to));
    if (to.folder === 'notes') this.#written.set(to.path, to.hash);
  }

  /** Makes placed files durable, and only then removes those that they have moved from. */
  async settle(moves: Move[]): Promise<void> {
    await this.#flush(moves.flatMap(({ to }) => to ?? []));
    const oldPlaces: Place[] = [];
    for (const move of moves) {
      const { from, to } = move;
      if (!from || (to && this.pathOf(from) === this.pathOf(to))) continue;
      this.#retire(from, move);
      rmSync(this.pathOf(from), { force: true });
      oldPlaces.push(from);
    }
    await this.#flush(oldPlaces);
  }

  async #flush(places: Place[]): Promise<void> {
    const folders = new Set(places.map((place) => dirname(this.pathOf(place))));
    await Promise.all([...folders].map((folder) => syncFolder(folder).catch(ifMissing)));
  }

  #stagedPath({ staged }: Move, to: Place): string {
    return join(dirname(this.pathOf(to)), staged);
  }

  /**
   * Saves a file that is about to be replaced or removed. One with text that no note has is renamed to a conflict
   * copy, and becomes a draft.
   */
  #retire(place: Place, move: Move): void {
    const path = this.pathOf(place);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return;
    const isExpected = [move.from?.hash, move.to?.hash].includes(sha256(readFileSync(path)));
    if (!isExpected) renameSync(path, conflictPathOf(path));
    else if (place.folder === 'notes') this.retired.add(path, stats, move.id);
  }
}

export function conflictPathOf(path: string): string {
  return path.replace(/\.\w+$/, `.conflict-${randomSuffix()}.md`);
}

function randomSuffix(): string {
  return randomBytes(4).toString('hex');
}
