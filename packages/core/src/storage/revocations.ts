import { sha256 } from '#core/crypto';
import type { RecordStore } from '#core/records';
import type { Storage } from './storage.js';

/** Holds a hash of each key that has been removed from one of the `REVOCABLE` collections. */
export const REVOCATIONS = 'revoked';

/** Whoever is removed from one of these must not come back with an older backup. */
export const REVOCABLE = ['tokens', 'sessions', 'passkeys', 'fediverse-followers'];

export function revocationOf(collection: string, key: string): string {
  return `${collection}/${sha256(key)}`;
}

/** A storage that records each removal from the revocable collections. */
export function withRevocations(storage: Storage): Storage {
  function records<T>(collection: string): RecordStore<T> {
    const store = storage.records<T>(collection);
    if (!REVOCABLE.includes(collection)) return store;
    return {
      get: (key) => store.get(key),
      getMany: (keys) => store.getMany(keys),
      list: (prefix) => store.list(prefix),
      put: (key, value) => store.put(key, value),
      update: (key, change) => store.update(key, change),
      async delete(key) {
        // The removal comes first, since on a full disk it may work when the record of it does not.
        const removed = await store.delete(key);
        if (removed !== undefined) {
          await storage.records(REVOCATIONS).put(revocationOf(collection, key), true);
        }
        return removed;
      },
    };
  }
  return {
    notes: storage.notes,
    records,
    collections: () => storage.collections(),
    ping: () => storage.ping(),
    close: () => storage.close(),
    liveFolder: storage.liveFolder,
  };
}
