import { randomUUID } from 'node:crypto';
import type { Clock } from '#core/clock';
import { positionAt, publishedAt } from '#core/notes';
import type { RecordStore } from '#core/records';
import type { Storage } from '#core/storage';
import type { Assets } from '#views';

const CHECK_EVERY_MS = 400;

/** A span of time in which public pages stay the same. Each change starts a new one. */
export interface CacheEpoch {
  since: number;
  /** When the next scheduled note appears. */
  until: number;
  /** What the storage said of its last writes. */
  stamp: string;
}

/** Tracks the cache epoch. It knows of this process's writes at once, and of other processes' soon. */
export class SiteChanges {
  readonly #stamps: RecordStore<string>;
  #epoch?: CacheEpoch;
  #checkedAt = 0;
  #pendingCheck?: Promise<CacheEpoch | undefined>;

  constructor(
    private readonly storage: Storage,
    private readonly assets: Assets,
    private readonly clock: Clock,
  ) {
    this.#stamps = storage.records('site');
  }

  /** The current epoch, if it is known without asking the storage. */
  get known(): CacheEpoch | undefined {
    const isRecent = performance.now() - this.#checkedAt < CHECK_EVERY_MS;
    return isRecent && this.#epoch && this.clock() < this.#epoch.until ? this.#epoch : undefined;
  }

  /** The current epoch. Undefined if the storage is down or changed during the check: do not cache then. */
  check(): Promise<CacheEpoch | undefined> {
    if (this.#pendingCheck) return this.#pendingCheck;
    const startedAt = performance.now();
    const check: Promise<CacheEpoch | undefined> = this.#read()
      .catch(() => undefined)
      .then((epoch) => {
        if (this.#pendingCheck !== check) return undefined;
        this.#pendingCheck = undefined;
        this.#epoch = epoch;
        this.#checkedAt = startedAt;
        return epoch;
      });
    this.#pendingCheck = check;
    return check;
  }

  /** Call it after a write that public pages show. */
  endEpoch(): void {
    this.#epoch = undefined;
    this.#pendingCheck = undefined;
  }

  /** Opens a collection that public pages show. Each write to it ends the epoch, on every node. */
  records<T>(collection: string): RecordStore<T> {
    const store = this.storage.records<T>(collection);
    const endingEpoch = async <Result>(write: Promise<Result>): Promise<Result> => {
      const result = await write;
      await this.#stamps.put('changed', randomUUID()).finally(() => this.endEpoch());
      return result;
    };
    return {
      get: (key) => store.get(key),
      getMany: (keys) => store.getMany(keys),
      list: (prefix) => store.list(prefix),
      put: (key, value) => endingEpoch(store.put(key, value)),
      update: (key, change) => endingEpoch(store.update(key, change)),
      delete: (key) => endingEpoch(store.delete(key)),
    };
  }

  async #read(): Promise<CacheEpoch> {
    const { notes } = this.storage;
    const writes = await Promise.all([notes.revision(), this.#stamps.get('changed')]);
    const stamp = [...writes, this.assets.href('custom.css')].join();
    const now = this.clock();
    if (this.#epoch?.stamp === stamp && now < this.#epoch.until) return this.#epoch;
    const [next] = await notes.list({ newerThan: positionAt(now), oldestFirst: true, limit: 1 });
    return { since: now, until: next ? publishedAt(next) : Infinity, stamp };
  }
}
