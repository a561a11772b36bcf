import { existsSync } from 'node:fs';
import { access, constants } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Note } from '#core/notes/note';
import type { NoteStore } from '#core/notes/note-store';
import type { Records } from '#core/records/record-store';
import type { Storage } from '#core/storage';
import { makeFolder } from '../disk/durable.js';
import { FolderLock } from '../disk/folder-lock.js';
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
export function withMarkdownFolder(inner: Storage, options: MarkdownFolderOptions): Promise<Storage> {
  return MarkdownFolder.open(inner, options);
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
  ) {
    const { notes } = inner;
    this.writer = new FolderWriter(notes, files, journal, lock);
    this.records = inner.records;
    this.notes = {
      save: (note) => this.writer.save(note),
      purge: (id) => this.writer.purge(id),
      get: (id) => notes.get(id),
      findByKey: (key) => notes.findByKey(key),
      list: (query) => notes.list(query),
      search: (phrases, query) => notes.search(phrases, query),
      labels: (prefix, filter) => notes.labels(prefix, filter),
      lastId: () => notes.lastId(),
      revision: () => notes.revision(),
    };
  }

  static async open(inner: Storage, options: MarkdownFolderOptions): Promise<MarkdownFolder> {
    const dataPath = resolve(options.dataPath);
    const folders = {
      notes: resolve(options.notesPath ?? join(dataPath, 'notes')),
      trash: join(dataPath, 'trash'),
    };
    const journalPath = join(dataPath, 'work', 'journal');
    await makeFolder(folders.notes);

    const facts = inner.records<{ databaseLostAt: number }>('folder');
    const firstFacts = { databaseLostAt: existsSync(journalPath) ? Date.now() : 0 };
    const known =
      (await facts.get('facts')) ?? (await facts.update('facts', (stored = firstFacts) => stored));

    const withFrontMatter = options.frontMatter
      ? (await import('#core/documents/write-document')).writeDocument
      : undefined;
    const [files, journal] = [new NoteFiles(folders, withFrontMatter), await Journal.open<Move>(journalPath)];
    const folder = new MarkdownFolder(
      inner,
      files,
      journal,
      new FolderLock(join(dataPath, 'work', 'notes-lock')),
    );
    if (!(await journal.isEmpty())) await folder.writer.exclusively(async () => {});
    return Object.assign(folder, known);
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
