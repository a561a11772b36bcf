import type { RecordStore } from './record-store.js';

/** A record store in memory. */
export class MemoryRecordStore<T> implements RecordStore<T> {
  // Kept as JSON, so that callers never share an object with the store.
  readonly #values = new Map<string, string>();

  async get(key: string): Promise<T | undefined> {
    return this.#read(key);
  }

  async getMany(keys: string[]): Promise<T[]> {
    return [...new Set(keys)].map((key) => this.#read(key)).filter((value) => value !== undefined);
  }

  async put(key: string, value: T): Promise<void> {
    this.#values.set(key, JSON.stringify(value));
  }

  async update(key: string, change: (current: T | undefined) => T | undefined): Promise<T | undefined> {
    const value = change(this.#read(key));
    await (value === undefined ? this.delete(key) : this.put(key, value));
    return value;
  }

  async delete(key: string): Promise<T | undefined> {
    const value = this.#read(key);
    this.#values.delete(key);
    return value;
  }

  async list(prefix = ''): Promise<[string, T][]> {
    return [...this.#values]
      .filter(([key]) => key.startsWith(prefix))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([key, json]) => [key, JSON.parse(json) as T]);
  }

  #read(key: string): T | undefined {
    const json = this.#values.get(key);
    return json === undefined ? undefined : (JSON.parse(json) as T);
  }
}
