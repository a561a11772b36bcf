import { randomUUID } from 'node:crypto';
import { positionAt } from '#core/notes/cursor';
import { publishedAt } from '#core/notes/note';
import type { RecordStore } from '#core/records/record-store';
import type { Services } from '../services.js';

const CHECK_EVERY_MS = 400;

/** A time in which public pages stay the same. Each change makes a new object. */
export interface Period {
  since: number;
  /** When the next scheduled note appears. */
  until: number;
  /** What the storage said of its last writes. */
  stamp: string;
}

/** Knows at once of this process's writes, and soon of other processes'. */
export class SiteChanges {
  #period?: Period;
  #checkedAt = 0;
  #checking?: Promise<Period | undefined>;

  constructor(private readonly services: Services) {
    services.notes.onChange(() => this.#end());
  }

  /** The period, if that is known without asking the storage. */
  get known(): Period | undefined {
    const isRecent = performance.now() - this.#checkedAt < CHECK_EVERY_MS;
    return isRecent && this.#period && this.services.clock() < this.#period.until ? this.#period : undefined;
  }

  /** Nothing, while the storage cannot be read or a write is overtaking the question. */
  check(): Promise<Period | undefined> {
    if (this.#checking) return this.#checking;
    const began = performance.now();
    const checking: Promise<Period | undefined> = this.#read()
      .catch(() => undefined)
      .then((period) => {
        if (this.#checking !== checking) return undefined;
        [this.#checking, this.#period, this.#checkedAt] = [undefined, period, began];
        return period;
      });
    return (this.#checking = checking);
  }

  /** A collection that public pages show, and whose writes are therefore changes. */
  records<T>(collection: string): RecordStore<T> {
    const store = this.services.storage.records<T>(collection);
    const noting = async <Result>(write: Promise<Result>): Promise<Result> => {
      const result = await write;
      await this.#stamps()
        .put('changed', randomUUID())
        .finally(() => this.#end());
      return result;
    };
    return {
      get: (key) => store.get(key),
      getMany: (keys) => store.getMany(keys),
      list: (prefix) => store.list(prefix),
      put: (key, value) => noting(store.put(key, value)),
      update: (key, change) => noting(store.update(key, change)),
      delete: (key) => noting(store.delete(key)),
    };
  }

  async #read(): Promise<Period> {
    const { storage, assets, clock } = this.services;
    const parts = await Promise.all([storage.notes.revision(), this.#stamps().get('changed')]);
    const [stamp, now] = [[...parts, assets.href('custom.css')].join(), clock()];
    if (this.#period?.stamp === stamp && now < this.#period.until) return this.#period;
    const [next] = await storage.notes.list({ newerThan: positionAt(now), oldestFirst: true, limit: 1 });
    return { since: now, until: next ? publishedAt(next) : Infinity, stamp };
  }

  #end(): void {
    [this.#period, this.#checking] = [undefined, undefined];
  }

  #stamps(): RecordStore<string> {
    return this.services.storage.records('site');
  }
}
