import { MemoryNoteStore, type NoteStore } from '#core/notes';
import { MemoryRecordStore, type Records, type RecordStore } from '#core/records';
import type { LiveFolder } from './live-folder.js';

/** Everything that a site keeps, apart from its media. */
export interface Storage {
  notes: NoteStore;
  records: Records;
  /** The names of the collections that hold records, and perhaps of some that are empty. */
  collections(): Promise<string[]>;
  /** Rejects, with a message that says what is wrong, unless the storage is usable now. */
  ping(): Promise<void>;
  close(): Promise<void>;
  /** Given if the notes are also files that people edit. */
  liveFolder?: LiveFolder;
}

export function memoryStorage(): Storage {
  const nothing = async (): Promise<void> => {};
  const collections = new Map<string, RecordStore<unknown>>();
  function records<T>(name: string): RecordStore<T> {
    if (!collections.has(name)) collections.set(name, new MemoryRecordStore());
    return collections.get(name) as RecordStore<T>;
  }
  return {
    notes: new MemoryNoteStore(),
    records,
    collections: async () => [...collections.keys()],
    ping: nothing,
    close: nothing,
  };
}
