import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileKey, NoteService } from '#core/notes';
import type { Storage } from '#core/storage';
import { ifMissing } from './disk/durable.js';
import { FolderLock } from './disk/folder-lock.js';
import { possibleDifferences } from './live/differences.js';
import { NoteFileSync } from './live/note-file-sync.js';
import { ownIdOf } from './live/own-header.js';
import { toStorage } from './markdown-storage.js';
import { FolderIndex } from './notes/folder-index.js';
import { foldersOf, historyOf, MarkdownFolder } from './notes/markdown-folder.js';
import { NoteFiles, placeOf, type Location } from './notes/note-files.js';
import { FileRecordStore } from './records/file-record-store.js';

export interface FileStorageOptions {
  dataPath: string;
  /** `notes` in the data folder by default. */
  notesPath?: string;
  /** For dates that somebody has written without an offset; UTC by default. */
  timeZone?: string;
}

/** A storage without a database: Markdown with front matter, and a JSON file for each record. */
export async function openFileStorage(options: FileStorageOptions): Promise<Storage> {
  const { dataPath, timeZone = 'UTC' } = options;
  // The YAML library is loaded only where it is needed.
  const { writeDocument } = await import('#core/documents');
  const files = new NoteFiles(foldersOf(options), writeDocument);
  const history = historyOf(options);
  const index = new FolderIndex(history, resolve(dataPath, 'work', 'changes'));
  const folder = await MarkdownFolder.open(withRecordFiles(index, dataPath), { files, history, index });
  try {
    await folder.writer.exclusively(async () => {
      if (history.exists) return;
      const { readNoteFiles, startHistory } = await import('./history/first-history.js');
      await startHistory(history, await readNoteFiles(files, timeZone));
      index.reread(await history.ids());
    });
    await folder.start();
    await deleteAgain(folder);
    await syncOfflineEdits(folder, index, timeZone);
    return toStorage(folder);
  } catch (error) {
    await folder.close();
    throw error;
  }
}

/** Reads one record of a file storage that has not been opened yet. */
export function peekAtRecord<T>(dataPath: string, collection: string, key: string): Promise<T | undefined> {
  return new FileRecordStore<T>(resolve(dataPath, 'records', collection), recordsLock(dataPath)).get(key);
}

function recordsLock(dataPath: string): FolderLock {
  return new FolderLock(resolve(dataPath, 'work', 'records-lock'));
}

function withRecordFiles(index: FolderIndex, dataPath: string): Storage {
  const records = resolve(dataPath, 'records');
  const lock = recordsLock(dataPath);
  return {
    notes: index,
    records: (collection) => new FileRecordStore(resolve(records, collection), lock),
    async collections() {
      const names = (await readdir(records).catch(ifMissing)) ?? [];
      return names.filter((name) => /^[a-z-]+$/.test(name));
    },
    ping: async () => {},
    async close() {
      index.close();
      await lock.close();
    },
  };
}

/** Moves to the trash the deleted notes that an older state of the history, or of the files alone, has brought back. */
async function deleteAgain(folder: MarkdownFolder): Promise<void> {
  const notes = new NoteService({ store: folder.notes });
  for (const id of await folder.deleted.ids()) {
    if (await folder.notes.get(id)) await notes.delete(id);
  }
}

/** Takes in what happened to the notes' files while the storage was closed, by the same rules as a running site. */
async function syncOfflineEdits(folder: MarkdownFolder, index: FolderIndex, timeZone: string): Promise<void> {
  // Those who have been sent a note hear of its edit.
  const notes = new NoteService({
    store: folder.notes,
    clock: Date.now,
    timeZone,
    makeWish: async () => ({ channels: [] }),
  });
  // The site's own scan meets the same faults, and reports them.
  const ignore = (): void => {};
  const sync = new NoteFileSync({ folder, notes, timeZone }, { info: ignore, warn: ignore, error: ignore });
  await sync.syncAll(changedNoteFiles(folder, index));
}

/**
 * The changed and moved files of known notes. New files and copies are left to the running site, which announces
 * what is published.
 */
async function* changedNoteFiles(folder: MarkdownFolder, index: FolderIndex): AsyncIterable<Location> {
  const { notes, files } = folder;
  for await (const location of possibleDifferences(folder)) {
    if (await notes.findByKey(fileKey(location.folder, location.path))) {
      yield location;
      continue;
    }
    const id = ownIdOf((await files.read(location)) ?? Buffer.of());
    if (id === undefined) continue;
    // The file may be broken now, and mended later.
    index.reserveId(id);
    const note = await notes.get(id);
    const place = note && placeOf(note);
    if (!place || !existsSync(files.pathOf(place))) yield location;
  }
}
