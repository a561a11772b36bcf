import { MemoryNoteStore } from './notes/memory-note-store.js';
import type { NoteStore } from './notes/note-store.js';
import { memoryRecords } from './records/memory-record-store.js';
import type { Records } from './records/record-store.js';

/** Everything that a site keeps, apart from its media. */
export interface Storage {
  notes: NoteStore;
  records: Records;
  /** Rejects, with a message that says what is wrong, unless the storage is usable now. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

export function memoryStorage(): Storage {
  const nothing = async (): Promise<void> => {};
  return { notes: new MemoryNoteStore(), records: memoryRecords(), ping: nothing, close: nothing };
}
