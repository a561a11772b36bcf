import { MemoryNoteStore } from '#core/notes';
import { MemoryRecordStore, type RecordStore } from '#core/records';
import type { Storage } from './storage.js';

/** A storage that keeps everything in memory, and loses it when the process ends. */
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
