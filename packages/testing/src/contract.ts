import type { Storage } from '#core/storage';

/** Registers a test: `test` from vitest, node:test or Jest. */
export type Test = (name: string, run: () => Promise<void>) => unknown;

/** Gives a new, empty storage each time. The suite closes it. */
export type OpenStorage = () => Storage | Promise<Storage>;

export type StorageTest = (name: string, run: (storage: Storage) => Promise<void>) => void;

export function withStorage(test: Test, open: OpenStorage): StorageTest {
  return (name, run) => {
    test(name, async () => {
      const storage = await open();
      await run(storage).finally(() => storage.close());
    });
  };
}
