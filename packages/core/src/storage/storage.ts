import type { NoteStore } from '#core/notes';
import type { Records } from '#core/records';
import type { LiveFolder } from './live-folder.js';

/** The port for everything that a site keeps, apart from its media. */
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
