import { withHistory, type Storage } from '#core/storage';
import type { SqlDatabase } from './sql-database.js';
import { SqlNoteStore } from './sql-note-store.js';
import { SqlRecordStore } from './sql-record-store.js';

export function sqlStorage(database: SqlDatabase): Storage {
  const notes = explaining(new SqlNoteStore(database), database);
  const storage: Storage = {
    notes,
    records: <T>(collection: string) => explaining(new SqlRecordStore<T>(database, collection), database),
    collections: () => database.reader('records').distinct().pluck<string[]>('collection'),
    ping: async () => void (await notes.revision()),
    close: () => database.close(),
  };
  return withHistory(storage, Date.now);
}

/** Every method of a store rejects with the database's own explanation. */
function explaining<Store extends object>(store: Store, database: SqlDatabase): Store {
  const methods = store as Record<string, (...args: unknown[]) => Promise<unknown>>;
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(store))) {
    if (name === 'constructor') continue;
    const method = methods[name]!.bind(store);
    methods[name] = (...args) =>
      method(...args).catch((error: unknown) => Promise.reject(database.explain(error) as Error));
  }
  return store;
}
