import { Batcher } from '#core/concurrency';

/** Callers who ask for one key at the same time share a read, which begins after each of them has asked. */
export function sharedReads<Result>(
  read: (key: string) => Promise<Result>,
): (key: string) => Promise<Result> {
  const batcher = new Batcher<string, Result>((keys) => {
    const reads = new Map([...new Set(keys)].map((key) => [key, read(key)]));
    return Promise.allSettled(keys.map((key) => reads.get(key)!));
  });
  return (key) => batcher.add(key);
}
