import { MemoryNoteStore } from './notes/memory-note-store.js';
import type { NoteStore } from './notes/note-store.js';
import { MemoryRecordStore } from './records/memory-record-store.js';
import type { Records, RecordStore } from './records/record-store.js';

/** Everything that a site keeps, apart from its media. */
export interface Storage {
  notes: NoteStore;
  records: Records;
  /** The names of the collections that hold records, and perhaps of some that are empty. */
  collections(): Promise<string[]>;
  /** Rejects, with a message that says what is wrong, unless the storage is usable now. */
  ping(): Promise<void>;
  close(): Promise<void>;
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
