import { Batcher } from '#core/concurrency';

/**
 * Wraps a read so that callers who ask for one key at the same time share it. It begins after each of them has
 * asked, so nobody gets a stale value.
 */
export function sharedReads<Result>(
  read: (key: string) => Promise<Result>,
): (key: string) => Promise<Result> {
  const batcher = new Batcher<string, Result>((keys) => {
    const reads = new Map<string, Promise<Result>>();
    const results = keys.map((key) => {
      const result = reads.get(key) ?? read(key);
      reads.set(key, result);
      return result;
    });
    return Promise.allSettled(results);
  });
  return (key) => batcher.add(key);
}
