/**
 * Small JSON values by key: sessions, tokens, settings, queued work. Every write is durable once it
 * resolves. Keys are printable ASCII of at most 200 characters.
 */
export interface RecordStore<T> {
  get(key: string): Promise<T | undefined>;
  /** The values that there are for these keys, in any order. */
  getMany(keys: string[]): Promise<T[]>;
  put(key: string, value: T): Promise<void>;
  /**
   * Replaces a value atomically, also between processes, and resolves with the new one; `undefined` stands
   * for no value on both sides. `change` may run more than once, and if it throws, nothing is written.
   */
  update(key: string, change: (current: T | undefined) => T | undefined): Promise<T | undefined>;
  /** Resolves with what was removed. Of several callers at once, only one gets it. */
  delete(key: string): Promise<T | undefined>;
  /** The entries whose key starts with `prefix`, in key order. */
  list(prefix?: string): Promise<[key: string, value: T][]>;
}

/** Opens a collection by its name, which is lower-case letters and hyphens. */
export type Records = <T>(collection: string) => RecordStore<T>;
