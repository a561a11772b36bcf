import type { NoteStore } from './note-store.js';

/** A store that has these methods of its own, and passes all else on to another. */
export function forwardingStore(store: NoteStore, own: Partial<NoteStore>): NoteStore {
  return {
    noteHistory: store.noteHistory,
    save: (note) => store.save(note),
    purge: (id) => store.purge(id),
    get: (id) => store.get(id),
    findByKey: (key) => store.findByKey(key),
    list: (query) => store.list(query),
    search: (phrases, query) => store.search(phrases, query),
    labels: (prefix, filter) => store.labels(prefix, filter),
    lastId: () => store.lastId(),
    revision: () => store.revision(),
    ...own,
  };
}
