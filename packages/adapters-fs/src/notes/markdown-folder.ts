import { access, constants } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { NoteStore } from '#core/notes/note-store';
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
}

/** Wraps a storage so that each note is also a Markdown file. Closing the result closes both. */
export async function withMarkdownFolder(inner: Storage, options: MarkdownFolderOptions): Promise<Storage> {
  const dataPath = resolve(options.dataPath);
  const notesPath = resolve(options.notesPath ?? join(dataPath, 'notes'));
  await makeFolder(notesPath);
  const files = new NoteFiles({ notes: notesPath, trash: join(dataPath, 'trash') });
  const journal = await Journal.open<Move>(join(dataPath, 'work', 'journal'));
  const lock = new FolderLock(join(dataPath, 'work', 'notes-lock'));
  const writer = new FolderWriter(inner.notes, files, journal, lock);
  if (!(await journal.isEmpty())) await writer.exclusively(async () => {});

  return {
    notes: writingThrough(writer, inner.notes),
    records: inner.records,
    async ping() {
      await inner.ping();
      await access(`${notesPath}/`, constants.W_OK).catch((cause: unknown) => {
        throw new Error('The notes folder is missing or cannot be written to.', { cause });
      });
    },
    async close() {
      await lock.close();
      await journal.close();
      await inner.close();
    },
  };
}

function writingThrough(writer: FolderWriter, inner: NoteStore): NoteStore {
  return {
    save: (note) => writer.save(note),
    purge: (id) => writer.purge(id),
    get: (id) => inner.get(id),
    findByKey: (key) => inner.findByKey(key),
    list: (query) => inner.list(query),
    search: (phrases, query) => inner.search(phrases, query),
    labels: (prefix, filter) => inner.labels(prefix, filter),
    lastId: () => inner.lastId(),
    revision: () => inner.revision(),
  };
}
