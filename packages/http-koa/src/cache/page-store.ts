import { MiB } from '#core/limits';
import { LRUCache } from 'lru-cache';
import type { CachedResponse } from './cached-response.js';
import { affects, type Change, type Dependencies } from './topics.js';

export interface StoredPage {
  response: CachedResponse;
  dependencies: Dependencies;
}

/** The responses that are ready, and those being made, by their path and query. */
export class PageStore {
  readonly #pages = newCache(8 * MiB);
  // Anyone can make up cursors and searches, so those must not push out the pages.
  readonly #queries = newCache(2 * MiB);
  readonly #underWay = new Map<string, Promise<StoredPage | undefined>>();

  get(key: string): CachedResponse | undefined {
    return this.#cacheFor(key).get(key)?.response;
  }

  /** The page that another request is making. It turns out undefined if that answer cannot be shared. */
  underWay(key: string): Promise<StoredPage | undefined> | undefined {
    return this.#underWay.get(key);
  }

  /** Keeps a page once it is made, unless the site changes before that. */
  async fill(key: string, making: Promise<StoredPage | undefined>): Promise<void> {
    const settled = making.catch(() => undefined);
    this.#underWay.set(key, settled);
    const page = await settled;
    if (this.#underWay.get(key) !== settled) return;
    this.#underWay.delete(key);
    if (page) this.#cacheFor(key).set(key, page);
  }

  /** Drops the pages that a change affects, or all. */
  drop(change?: Change): void {
    this.#underWay.clear();
    for (const cache of [this.#pages, this.#queries]) {
      const outdated = [...cache.entries()].filter(
        ([, page]) => !change || affects(change, page.dependencies),
      );
      for (const [key] of outdated) cache.delete(key);
    }
  }

  #cacheFor(key: string): LRUCache<string, StoredPage> {
    return key.includes('?') ? this.#queries : this.#pages;
  }
}

function newCache(maxSize: number): LRUCache<string, StoredPage> {
  return new LRUCache({ maxSize, sizeCalculation: ({ response }, key) => response.size + key.length });
}
