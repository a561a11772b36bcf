import { existsSync } from 'node:fs';
import { access, constants } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Note } from '#core/notes/note';
import type { NoteStore } from '#core/notes/note-store';
import type { Records } from '#core/records/record-store';
import type { Storage } from '#core/storage';
import { makeFolder } from '../disk/durable.js';
import { FolderLock } from '../disk/folder-lock.js';
import type { FolderIndex } from './folder-index.js';
import { FolderWriter } from './folder-writer.js';
import { Journal } from './journal.js';
import { NoteFiles, type Move } from './note-files.js';

export interface MarkdownFolderOptions {
  /** Gets the folders `trash` and `work`. */
  dataPath: string;
  /** `notes` in the data folder by default. */
  notesPath?: string;
  /** Writes all metadata into the files as well. */
  frontMatter?: boolean;
}

/** Wraps a storage so that each note is also a Markdown file. Closing the result closes both. */
export async function withMarkdownFolder(inner: Storage, options: MarkdownFolderOptions): Promise<Storage> {
  const documents = options.frontMatter ? await import('#core/documents/write-document') : undefined;
  return MarkdownFolder.open(
    inner,
    options.dataPath,
    new NoteFiles(foldersOf(options), documents?.writeDocument),
  );
}

export function foldersOf({ dataPath, notesPath }: MarkdownFolderOptions): NoteFiles['folders'] {
  return { notes: resolve(notesPath ?? join(dataPath, 'notes')), trash: resolve(dataPath, 'trash') };
}

export class MarkdownFolder implements Storage {
  readonly notes: NoteStore;
  readonly records: Records;
  readonly writer: FolderWriter;
  /** When this folder was first found beside a new database. Files from before then may have been drafts. */
  databaseLostAt = 0;

  private constructor(
    private readonly inner: Storage,
    readonly files: NoteFiles,
    private readonly journal: Journal<Move>,
    private readonly lock: FolderLock,
    index?: FolderIndex,
  ) {
    const { notes } = inner;
    this.writer = new FolderWriter(notes, files, journal, lock, index);
    const fresh = async <T>(read: () => Promise<T>): Promise<T> =>
      index?.isBehind ? this.writer.exclusively(read) : read();
    this.records = inner.records;
    this.notes = {
      save: (note) => this.writer.save(note),
      purge: (id) => this.writer.purge(id),
      get: (id) => fresh(() => notes.get(id)),
      findByKey: (key) => fresh(() => notes.findByKey(key)),
      list: (query) => fresh(() => notes.list(query)),
      search: (phrases, query) => fresh(() => notes.search(phrases, query)),
      labels: (prefix, filter) => fresh(() => notes.labels(prefix, filter)),
      lastId: () => fresh(() => notes.lastId()),
      revision: () => fresh(() => notes.revision()),
    };
  }

  /** With an `index`, the files are all there is: the inner storage's notes are that index. */
  static async open(
    inner: Storage,
    dataPath: string,
    files: NoteFiles,
    index?: FolderIndex,
  ): Promise<MarkdownFolder> {
    const journalPath = resolve(dataPath, 'work', 'journal');
    await makeFolder(files.folders.notes);
    const facts = inner.records<{ databaseLostAt: number }>('folder');
    const firstFacts = { databaseLostAt: existsSync(journalPath) ? Date.now() : 0 };
    const known =
      (await facts.get('facts')) ?? (await facts.update('facts', (stored = firstFacts) => stored));
    const journal = await Journal.open<Move>(journalPath);
    const folder = new MarkdownFolder(
      inner,
      files,
      journal,
      new FolderLock(resolve(dataPath, 'work', 'notes-lock')),
      index,
    );
    if (!journal.isEmpty) await folder.writer.exclusively(async () => {});
    return Object.assign(folder, known);
  }

  collections(): Promise<string[]> {
    return this.inner.collections();
  }

  /** Writes a note's file again if it is missing, or not in the format that is now wanted. */
  async rewrite(note: Note): Promise<void> {
    await this.writer.save({ ...note, version: note.version + 1 });
  }

  async ping(): Promise<void> {
    await this.inner.ping();
    await access(`${this.files.folders.notes}/`, constants.W_OK).catch((cause: unknown) => {
      throw new Error('The notes folder is missing or cannot be written to.', { cause });
    });
  }

  async close(): Promise<void> {
    await this.lock.close();
    await this.journal.close();
    await this.inner.close();
  }
}
