import type { Clock } from '#core/clock';
import { forwardingStore, type Note, type NoteHistory, type NoteStore, type NoteVersion } from '#core/notes';
import type { RecordStore } from '#core/records';
import type { Storage } from './storage.js';

export const HISTORY_COLLECTION = 'history';

/** Gives a storage that has no history of its own one in its records. */
export function withHistory(storage: Storage, clock: Clock): Storage {
  if (storage.notes.noteHistory) return storage;
  const history = new HistoryInRecords(storage.records(HISTORY_COLLECTION));
  return {
    notes: keepingHistory(storage.notes, history, clock),
    records: (collection) => storage.records(collection),
    collections: () => storage.collections(),
    ping: () => storage.ping(),
    close: () => storage.close(),
    liveFolder: storage.liveFolder,
  };
}

function keepingHistory(store: NoteStore, history: HistoryInRecords, clock: Clock): NoteStore {
  return forwardingStore(store, {
    noteHistory: history,
    async save(note) {
      // The Markdown folder keeps the history of a note that has a file.
      const before = note.version > 1 && !note.file ? await store.get(note.id) : undefined;
      // The old version is stored first, so that a crash between the two writes loses nothing.
      if (before?.version === note.version - 1) await history.add({ note: before, replacedAt: clock() });
      return store.save(note);
    },
    async purge(id) {
      await history.replace(id, []);
      await store.purge(id);
    },
  });
}

/** One record for each version. A key is the note's id, then a part that sorts the versions by age. */
class HistoryInRecords implements NoteHistory {
  constructor(private readonly records: RecordStore<NoteVersion>) {}

  add(version: NoteVersion): Promise<void> {
    return this.records.put(keyOf(version.note, 'saved', version.note.version), version);
  }

  async list(id: number): Promise<NoteVersion[]> {
    const entries = await this.records.list(`${id}/`);
    return entries.map(([, version]) => version);
  }

  async replace(id: number, versions: NoteVersion[]): Promise<void> {
    for (const [key] of await this.records.list(`${id}/`)) await this.records.delete(key);
    for (const [i, version] of versions.entries()) {
      await this.records.put(keyOf(version.note, 'copied', i), version);
    }
  }
}

/** A copied note starts again at version 1, so the versions that came with it are counted apart, and sort first. */
function keyOf({ id }: Note, series: 'copied' | 'saved', number: number): string {
  return `${id}/${series}-${String(number).padStart(15, '0')}`;
}
