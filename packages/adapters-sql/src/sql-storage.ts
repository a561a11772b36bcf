import { withHistory, type Storage } from '#core/storage';
import type { SqlDatabase } from './sql-database.js';
import { SqlNoteStore } from './sql-note-store.js';
import { SqlRecordStore } from './sql-record-store.js';

export function sqlStorage(database: SqlDatabase): Storage {
  const notes = withExplainedErrors(new SqlNoteStore(database), database);
  const storage: Storage = {
    notes,
    records: <T>(collection: string) =>
      withExplainedErrors(new SqlRecordStore<T>(database, collection), database),
    collections: () => database.reader('records').distinct().pluck<string[]>('collection'),
    async ping() {
      await notes.revision();
    },
    close: () => database.close(),
  };
  return withHistory(storage, Date.now);
}

/** Wraps every method of a store, so that it rejects with the database's explanation of a driver's error. */
function withExplainedErrors<Store extends object>(store: Store, database: SqlDatabase): Store {
  const methods = store as Record<string, (...args: unknown[]) => Promise<unknown>>;
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(store))) {
    if (name === 'constructor') continue;
    const method = methods[name];
    if (!method) continue;
    methods[name] = (...args) =>
      method.apply(store, args).catch((error: unknown) => {
        throw database.explain(error);
      });
  }
  return store;
}
