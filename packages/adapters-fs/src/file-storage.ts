import { readdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { writeDocument } from '#core/documents/write-document';
import type { Storage } from '#core/storage';
import { ifMissing } from './disk/durable.js';
import { FolderLock } from './disk/folder-lock.js';
import { FolderIndex } from './notes/folder-index.js';
import { foldersOf, MarkdownFolder } from './notes/markdown-folder.js';
import { NoteFiles } from './notes/note-files.js';
import { FileRecordStore } from './records/file-record-store.js';

export interface FileStorageOptions {
  dataPath: string;
  /** `notes` in the data folder by default. */
  notesPath?: string;
  /** For dates that somebody has written without an offset; UTC by default. */
  timeZone?: string;
}

/** A storage without a database: Markdown with front matter, and a JSON file for each record. */
export function openFileStorage(options: FileStorageOptions): Promise<Storage> {
  const { dataPath, timeZone = 'UTC' } = options;
  const files = new NoteFiles(foldersOf(options), writeDocument);
  const index = new FolderIndex(files, resolve(dataPath, 'work', 'changes'), timeZone);
  const [records, lock] = [
    resolve(dataPath, 'records'),
    new FolderLock(resolve(dataPath, 'work', 'records-lock')),
  ];
  const inner: Storage = {
    notes: index,
    records: (collection) => new FileRecordStore(resolve(records, collection), lock),
    collections: async () =>
      ((await readdir(records).catch(ifMissing)) ?? []).filter((name) => /^[a-z-]+$/.test(name)),
    ping: async () => {},
    close: () => (index.close(), lock.close()),
  };
  return MarkdownFolder.open(inner, dataPath, files, index);
}
